import ts from "typescript";
import { readPackageJson } from "./copyPackages";

/**
 * What to do, if a type error is about Kysely and the program holds two copies of it. TypeScript
 * takes their classes for unrelated ones, and says so at great length.
 */
export function kyselyClash(
  program: ts.Program,
  errors: readonly ts.Diagnostic[],
): string | undefined {
  const folders = program
    .getSourceFiles()
    .flatMap(({ fileName }) => /^.*\/node_modules\/kysely(?=\/)/.exec(fileName) ?? []);
  const copies = [...new Set(folders)];
  const isAboutKysely = ({ messageText }: ts.Diagnostic): boolean =>
    /node_modules\/kysely\/|#private|\b(Kysely|RawBuilder|Migration)\b/.test(
      ts.flattenDiagnosticMessageText(messageText, " "),
    );
  if (copies.length < 2 || !errors.some(isAboutKysely)) return undefined;
  const { version } = readPackageJson(ownKysely());
  const versions = copies.map((folder) => String(readPackageJson(folder).version)).sort();
  return (
    `The app has two copies of Kysely (${versions.join(" and ")}), whose types do not mix, so ` +
    `nothing was built. Import sql and the types from "qframe/database", or install the version ` +
    `that qframe uses: kysely@${String(version)}.`
  );
}

function ownKysely(): string {
  return /^.*[\\/]kysely(?=[\\/])/.exec(require.resolve("kysely"))![0];
}
