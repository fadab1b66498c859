import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";

/** How an app's code is read. */
export interface Config {
  readonly options: ts.CompilerOptions;
  /** What its tsconfig.json includes. Missing if there is no such file. */
  readonly included: readonly string[] | undefined;
  readonly errors: readonly ts.Diagnostic[];
}

/** For an app without a tsconfig.json: whatever `qframe dev` can run. */
const defaults: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  types: ["node"],
  strict: true,
  allowJs: true,
  allowImportingTsExtensions: true,
  skipLibCheck: true,
};

/** TypeScript's error for a tsconfig.json that includes no file. */
const noInputs = 18003;

/** The app's tsconfig.json. A build imports the built qframe, wherever `paths` point. */
export function readConfig(root: string): Config {
  const file = join(root, "tsconfig.json");
  if (!existsSync(file)) return { options: defaults, included: undefined, errors: [] };
  const errors: ts.Diagnostic[] = [];
  const parsed = ts.getParsedCommandLineOfConfigFile(file, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: (error) => errors.push(error),
  });
  if (!parsed) return { options: defaults, included: [], errors };
  const { options, fileNames } = parsed;
  const paths = Object.entries(options.paths ?? {}).filter(([name]) => !/^qframe(\/|$)/.test(name));
  options.paths &&= Object.fromEntries(paths);
  return {
    options,
    included: fileNames.map((name) => resolve(name)),
    errors: ts.getConfigFileParsingDiagnostics(parsed).filter(({ code }) => code !== noInputs),
  };
}
