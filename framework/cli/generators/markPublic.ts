import { extname } from "node:path";
import { Node, type SourceFile } from "ts-morph";
import { unguardedCommands } from "../../controller/checkAccess";
import { classesIn, type ClassNode } from "./appSyntax";
import type { Workspace } from "./Workspace";

/** Gives `anyone` to each command that has no guard, and says whether that worked for all. */
export function markPublic(workspace: Workspace): boolean {
  const { changes, sources, wiring } = workspace;
  const left = unguardedCommands(wiring.commands, wiring.router).filter(({ name, file }) => {
    const candidates = (file === undefined ? sources.all : [sources.get(file)])
      .flatMap(classesIn)
      .filter((each) => each.getName() === name);
    return !(candidates.length === 1 && addAnyone(workspace, candidates[0]!));
  });
  if (left.length === 0) return true;
  const names = left.map(({ name }) => name).join(", ");
  changes.tell(`Give a guard to ${names}, and then turn requireGuards on:`, [
    "static override guards = [anyone];",
    "this.configure({ requireGuards: true });",
  ]);
  return false;
}

function addAnyone({ sources }: Workspace, command: ClassNode): boolean {
  const source = command.getSourceFile();
  const isTyped = extname(source.getFilePath()).endsWith("ts");
  const own = command.getStaticMember("guards");
  const list = Node.isPropertyDeclaration(own) ? own.getInitializer() : undefined;
  if (own && !Node.isArrayLiteralExpression(list)) return false;

  // Without the type, a subclass could not have guards of another shape.
  const imports = [
    { names: isTyped && !own ? ["anyone", "type Guard"] : ["anyone"], from: "qframe" },
  ];
  if (!sources.canImport(source, imports)) return false;
  const guard = isModule(source) ? "anyone" : 'require("qframe").anyone';
  if (Node.isArrayLiteralExpression(list)) list.addElement(guard);
  else {
    const lastRule = command.getStaticProperties().at(-1);
    sources.editing(command).insertProperty(lastRule ? lastRule.getChildIndex() + 1 : 0, {
      name: "guards",
      isStatic: true,
      initializer: `[${guard}]`,
      ...(isTyped && { hasOverrideKeyword: true, type: "Guard[]" }),
    });
  }
  if (isModule(source)) sources.addImports(source, imports);
  return true;
}

function isModule(source: SourceFile): boolean {
  return source.getExtension().endsWith("ts") || source.getImportDeclarations().length > 0;
}
