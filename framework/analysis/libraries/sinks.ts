import { callersOf } from "../domain/callersOf";
import { recordEffect } from "../domain/effects";
import { libraryNameOf } from "../domain/Identity";
import type { Call, Sink, Value } from "../domain/model";
import { current } from "../domain/paths";
import { isConstant, stringOf } from "../domain/values";
import { ts } from "../program/compiler";
import { namePathOf } from "../program/syntax";
import { recordStore } from "./kysely/recordStore";

/** Functions that give some of their arguments a meaning beyond data. */
interface Family {
  readonly sink: Sink;
  /** The modules and packages that declare them. */
  readonly homes: readonly string[];
  readonly names: string;
  /** How many arguments count, from the first. */
  readonly count: number;
}

const files = ["fs", "fs/promises", "fs-extra"];
const drivers = ["better-sqlite3", "mysql2", "pg", "sqlite"];
const families: readonly Family[] = [
  { sink: "sql", homes: ["kysely"], names: "raw lit", count: 1 },
  { sink: "sql", homes: drivers, names: "prepare exec query execute", count: 1 },
  { sink: "path", homes: files, names: "copyFile cp rename link symlink", count: 2 },
  {
    sink: "path",
    homes: files,
    names:
      "readFile writeFile appendFile createReadStream createWriteStream open openAsBlob " +
      "readdir opendir mkdir rm rmdir unlink truncate chmod chown",
    count: 1,
  },
  { sink: "shell", homes: ["child_process"], names: "exec execFile spawn fork", count: 1 },
  { sink: "code", homes: ["typescript", "vm"], names: "eval runInNewContext", count: 1 },
  { sink: "code", homes: ["typescript", "vm"], names: "runInThisContext Script", count: 1 },
  { sink: "code", homes: ["typescript"], names: "Function", count: Infinity },
];
const familiesByName = new Map<string, Family[]>();
for (const family of families) {
  for (const name of family.names.split(" "))
    familiesByName.set(name, [...(familiesByName.get(name) ?? []), family]);
}

/** Records the arguments of a call that become SQL, a file's path, a command line, code or a row. */
export function recordSinks(callee: Value, method: string | undefined, call: Call): void {
  recordStore(callee, method, call);
  const called = libraryNameOf(callee.content.id)?.split(".").at(-1) ?? method ?? "";
  const candidates = familiesByName.get(called.replace(/Sync$/, ""));
  if (!candidates || call.args.every(({ content }) => content.kind === "constant")) return;
  const { node } = call;
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return;
  const home = homeOf(node.expression, call);
  const family = candidates.find(({ homes }) => homes.includes(home));
  if (!family) return;

  const name = namePathOf(node.expression)?.slice(-2).join(".") ?? called;
  const count = family.sink === "shell" && usesShell(call) ? 2 : family.count;
  call.args.slice(0, count).forEach((value, index) => {
    const at = { ...call, node: node.arguments?.[index] ?? node };
    recordEffect(at, {
      kind: "sink",
      sink: family.sink,
      name,
      value,
      callers: callersOf(call.frame.id),
    });
  });
}

/** The built-in module, or else the package, that declares a function. */
function homeOf(callee: ts.Expression, { frame }: Call): string {
  const { app } = frame.interpreter;
  if (app.ownerOf(callee) !== "app") return "";
  const type = app.checker.getTypeAtLocation(callee);
  const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  const declaration = signature?.declaration;
  if (!declaration) return "";
  const module = ts.findAncestor(declaration, isNamedModule)?.name.text.replace(/^node:/, "");
  const inPackage = /.*\/node_modules\/(?:@types\/)?([^/]+)/.exec(
    declaration.getSourceFile().fileName,
  );
  return module ?? inPackage?.[1] ?? "";
}

function isNamedModule(node: ts.Node): node is ts.ModuleDeclaration {
  return ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name);
}

/** Whether a shell reads the arguments too: by the option `shell`, or as `sh -c` does. */
function usesShell({ args, path }: Call): boolean {
  if (/(^|\/)((ba|z)?sh|cmd(\.exe)?)$/.test(stringOf(args[0]) ?? "")) return true;
  const { content } = current(args.at(-1)!, path);
  const shell = args.length > 2 && content.kind === "object" && content.members.get("shell");
  return shell ? !isConstant(shell, false) : false;
}
