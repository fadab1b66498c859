import { ts } from "./compiler";
import { scopeSuffix, type View } from "./View";
import { libraryFile, type Workspace } from "./Workspace";
import type { TypeSource, WrittenType } from "./writeType";

/** The text of the module that declares a view's variables. */
export interface ViewScope {
  readonly view: View;
  readonly text: string;
  readonly originals: WrittenType["originals"];
}

const helpersFile = libraryFile("analysis/program/ViewHelpers");

/** Declares each variable as the union of its types. A name that is not listed has any type. */
export function declareScope(
  view: View,
  variables: ReadonlyMap<string, readonly WrittenType[]>,
): ViewScope {
  const originals = new Map<number, ts.Declaration[]>();
  const namespaces = new Map<string, { name: string; start: number }>();
  let text = `import type { ViewHelpers } from ${JSON.stringify(helpersFile)};\n`;
  const declare = (type: WrittenType): string => {
    if (!namespaces.has(type.text)) {
      const name = `Type${namespaces.size}`;
      text += `declare namespace ${name} {\n`;
      namespaces.set(type.text, { name, start: text.length });
      text += `${type.text}\n}\n`;
    }
    const { name, start } = namespaces.get(type.text)!;
    for (const [offset, declarations] of type.originals) {
      if (!originals.has(start + offset)) originals.set(start + offset, []);
      originals.get(start + offset)!.push(...declarations);
    }
    return `${name}.Value`;
  };
  const members = [...variables].map(
    ([name, types]) =>
      `${JSON.stringify(name)}: ${[...new Set(types.map(declare))].join(" | ")};\n`,
  );
  text += `interface Variables extends ViewHelpers {\n${members.join("")}locals: Variables;\n[name: string]: any;\n}\n`;
  return { view, text: `${text}export declare const scope: Variables;\nexport {};\n`, originals };
}

/** Some views with the types of their variables, as one program. */
export class ViewProgram implements TypeSource {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly #scopes = new Map<ts.SourceFile, ViewScope>();
  readonly #helpers: ts.SourceFile | undefined;

  constructor(workspace: Workspace, scopes: readonly ViewScope[]) {
    for (const scope of scopes) {
      const name = scope.view.file + scopeSuffix;
      this.#scopes.set(ts.createSourceFile(name, scope.text, ts.ScriptTarget.ES2023), scope);
    }
    const code = scopes.map(({ view }) => view.code!.source);
    this.program = workspace.compile([...this.#scopes.keys(), ...code]);
    this.checker = this.program.getTypeChecker();
    this.#helpers = this.program.getSourceFile(helpersFile);
  }

  originalsOf(declarations: readonly ts.Declaration[] | undefined): readonly ts.Declaration[] {
    return (declarations ?? []).flatMap((declaration) => {
      const file = declaration.getSourceFile();
      if (file === this.#helpers) return [];
      const scope = this.#scopes.get(file);
      return scope ? (scope.originals.get(declaration.getStart()) ?? []) : declaration;
    });
  }
}
