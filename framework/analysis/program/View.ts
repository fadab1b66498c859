import { basename } from "node:path";
import { Template } from "../../view/Template";
import { ViewError } from "../../view/ViewError";
import { annotate, isUntyped } from "./annotations";
import { ts } from "./compiler";
import { MappedCode } from "./MappedCode";
import { parseMapped, type TextFile } from "./sites";
import { nodesIn } from "./syntax";
import { isViewVariable } from "./viewNames";
import { viewSuffix } from "./Workspace";

/** One version of a view's file. */
export interface View extends TextFile {
  /** Its path in the views folder, without `.ejs`. */
  readonly name: string;
  /** A view has either code, or the error with which it fails to compile. */
  readonly code: ViewCode | undefined;
  readonly syntaxError: ViewError | undefined;
}

/** A view as a JavaScript module. It prints by calling `__literal`, `__escaped` and `__raw`. */
export interface ViewCode {
  readonly source: ts.SourceFile;
  /** The way from an offset in the view to a position in `source`, and back. */
  readonly map: MappedCode;
  readonly body: ts.Block;
  /** The texts between the tags. `__literal` is given an index into these. */
  readonly literals: readonly { readonly text: string; readonly offset: number }[];
  /** The names that it takes from outside. */
  readonly variables: ReadonlySet<string>;
  /** The parameters of the functions that it names. The nth has the type of `__parameterN`. */
  readonly parameters: readonly ts.ParameterDeclaration[];
}

/** Added to the name of a view's file, it names the module that declares the view's variables. */
export const scopeSuffix = ".scope.d.ts";

const views = new WeakMap<ts.SourceFile, View>();

/** The view whose code a node is in. */
export function viewOf(node: ts.Node): View | undefined {
  return views.get(node.getSourceFile());
}

/** `compiles` says that the server has compiled this very text already. */
export function readView(file: string, name: string, text: string, compiles = false): View {
  try {
    if (!compiles) new Template(file, basename(file), text);
  } catch (error) {
    if (!(error instanceof ViewError)) throw error;
    return { file, name, text, code: undefined, syntaxError: error };
  }
  const code = translate({ file, text });
  const view = { file, name, text, code, syntaxError: undefined };
  views.set(code.source, view);
  return view;
}

/** The calls through which a view prints the values of its `<%= %>` and `<%- %>` tags. */
export function isPrintingTag(node: ts.Node): node is ts.CallExpression {
  return (
    ts.isCallExpression(node) &&
    (isViewVariable(node.expression, "__escaped") || isViewVariable(node.expression, "__raw"))
  );
}

/** The texts between the tags of a view, up to the tag that a node is in. */
export function textsBefore(node: ts.Node): string[] {
  const { literals, map } = viewOf(node)!.code!;
  const end = map.offsetOf(node.end);
  return literals.filter(({ offset }) => offset < end).map(({ text }) => text);
}

/** The first parse shows which names need declaring, and the second has those declarations. */
function translate(view: TextFile): ViewCode {
  const fileName = view.file + viewSuffix;
  const { plain, literals } = toFunction(view.text);
  const draft = parseMapped(fileName, plain, view);
  const names = nodesIn(draft, (node) => isViewVariable(node)).map(({ text }) => text);
  const variables = new Set(names.filter((name) => !undeclarable.has(name)));
  const head =
    `import { scope as __scope } from ${JSON.stringify(view.file + scopeSuffix)};\n` +
    `let { ${[...variables].join(", ")} } = __scope;\n`;
  const annotations = helperParametersIn(draft)
    .map((parameter, index) =>
      isUntyped(parameter) ? annotate(parameter, `(typeof __scope)["__parameter${index}"]`) : [],
    )
    .flat();
  const map = plain.withInsertions([[0, head], ...annotations]);
  const source = parseMapped(fileName, map, view);
  const body = source.statements.find(ts.isFunctionDeclaration)!.body!;
  return { source, map, body, literals, variables, parameters: helperParametersIn(source) };
}

const undeclarable = new Set(["undefined", "arguments", "eval", "await", "__scope", ""]);

/** A function that is written as an argument has its types from the call that it is in. */
function helperParametersIn(source: ts.SourceFile): ts.ParameterDeclaration[] {
  return nodesIn(source, ts.isParameter).filter(
    ({ parent }) => !ts.isCallExpression(parent.parent),
  );
}

/** The part of `ejs` that splits a view into tags and texts. Its typings leave it out. */
interface Tokenizer {
  Template: new (text: string) => { parseTemplateText(): string[] };
}

const ejs = require("ejs") as Tokenizer;
const printers: Record<string, string> = { "<%=": "__escaped", "<%-": "__raw" };
const openingTags = new Set(["<%", "<%_", "<%=", "<%-", "<%#"]);
const closingTags = new Set(["%>", "-%>", "_%>"]);

function toFunction(text: string): { plain: MappedCode } & Pick<ViewCode, "literals"> {
  const plain = new MappedCode().add("export default function () {\n");
  const literals: { text: string; offset: number }[] = [];
  let offset = 0;
  let tag: string | undefined;
  for (const token of new ejs.Template(text).parseTemplateText()) {
    if (openingTags.has(token)) tag = token;
    else if (closingTags.has(token)) tag = undefined;
    else if (tag === undefined) {
      const index = literals.push({ text: token, offset }) - 1;
      plain.add(";").copy("", offset).add(`__literal(${index});\n`);
    } else if (tag in printers) {
      // EJS allows a semicolon after the expression.
      plain
        .add(`;${printers[tag]}(`)
        .copy(token.replace(/;(\s*)$/, "$1"), offset)
        .add("\n);\n");
    } else if (tag !== "<%#") plain.add(";").copy(token, offset).add("\n");
    offset += token.length;
  }
  return { plain: plain.add("}\n"), literals };
}
