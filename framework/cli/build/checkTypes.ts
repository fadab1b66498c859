import ts from "typescript";
import { QframeError } from "../../errors";
import { hasColour } from "../paint";
import { kyselyClash } from "./kyselyClash";
import type { Config } from "./readConfig";

/** Prints what `tsc` would say of these files, and throws if there is an error. */
export function checkTypes(root: string, files: readonly string[], config: Config): void {
  const { allowJs, checkJs } = config.options;
  const typed = files.filter((file) => /\.[cm]?tsx?$/.test(file) || (checkJs && allowJs !== false));
  let errors = config.errors;
  if (errors.length === 0 && typed.length > 0) {
    const ambient = config.included?.filter((file) => /\.d\.[cm]?ts$/.test(file)) ?? [];
    const options = { ...config.options, noEmit: true, rootDir: root, composite: false };
    const program = ts.createProgram([...typed, ...ambient], options);
    errors = ts.getPreEmitDiagnostics(program);
    const clash = errors.length > 0 && kyselyClash(program, errors);
    if (clash) throw new QframeError("QF_CLI", clash);
  }
  if (errors.length === 0) return;
  const format = hasColour() ? ts.formatDiagnosticsWithColorAndContext : ts.formatDiagnostics;
  process.stdout.write(
    format(errors, {
      getCurrentDirectory: () => root,
      getCanonicalFileName: (name) => name,
      getNewLine: () => "\n",
    }),
  );
  const count = errors.length === 1 ? "an error" : `${errors.length} errors`;
  throw new QframeError("QF_CLI", `TypeScript found ${count}, so nothing was built.`);
}
