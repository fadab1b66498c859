import { ts } from "ts-morph";
import type { Page, ViewModel } from "../Model";
import { isTruthy } from "../walk/tests";
import { constant, keyAt, type Call, type Result, type Text } from "../walk/Value";
import { piecesOf } from "./documentsOf";
import { isTrusted, markup, markupIn, nothing, printed } from "./printed";

/** Here a page means to show markup as text, or the browser decodes it again. */
const quoting = /(=\s*("[^"]*|'[^']*)|<(pre|code|textarea)\b[^>]*>\s*)$/i;

/** The functions through which a view prints, by their names in its code. */
export function printersOf(
  view: ViewModel,
  { format, loose }: Page,
): Record<string, (call: Call) => Result[]> {
  const { literals, offsetOf } = view.code!;
  const print = ({ path, node }: Call, text: Text): Result[] => {
    view.printed.add(node);
    const output: Text = { kind: "sequence", parts: [path.output ?? nothing, text] };
    return [{ value: constant(undefined), path: { ...path, output } }];
  };
  // Walked on its own, a view knows less than the pages that have shown this tag.
  const isJudged = ({ node }: Call): boolean => loose && view.printed.has(node);
  const isQuoted = ({ node }: Call): boolean =>
    quoting.test(literals.findLast(({ offset }) => offset < offsetOf(node.end))?.text ?? "");

  return {
    escapeFn: (call) => [{ value: markup(keyAt(call), printed(call, false)), path: call.path }],
    __append: (call) => print(call, printed(call, true)),
    __literal: (call) => {
      const literal = literals[Number(call.args[0]!.shape.key)]!;
      return print(call, { kind: "literal", node: call.node, ...literal });
    },
    __escaped: (call) => {
      const spoilt = format === "html" && markupIn(call.args[0]).some(suffersEscaping);
      if (!spoilt || isJudged(call) || isQuoted(call)) return print(call, printed(call, false));
      view.escaped.add(call.node);
      // As it was meant, so that its links and forms are checked in the same run.
      return print(call, printed(call, true));
    },
    __raw: (call) => {
      const [value = constant(undefined)] = call.args;
      const excused = format === "text" || isJudged(call) || value.shape.key === "variable body";
      const empty = isTruthy(value, call.path).every(({ holds }) => !holds);
      if (!isTrusted(value) && !empty && !excused) view.unescaped.add(call.node);
      return print(call, printed(call, true));
    },
  };
}

function suffersEscaping(text: Text): boolean {
  return piecesOf(text).some((piece) =>
    piece.kind === "literal" ? /<|&#?\w+;/.test(piece.text) : piece.kind === "url" || !piece.raw,
  );
}

/** Whether an include makes text that nothing takes. */
export function isDropped({ parent }: ts.Node, text: Text): boolean {
  const loops =
    ts.isArrowFunction(parent) &&
    ts.isCallExpression(parent.parent) &&
    parent.parent.expression.getText().endsWith(".forEach");
  return (
    (loops || ts.isExpressionStatement(parent)) &&
    piecesOf(text).some((piece) => piece.kind !== "literal" || piece.text.trim() !== "")
  );
}

/** Whether a layout neither names `body` nor has a partial print it. */
export function losesBody({ code }: ViewModel, text: Text, body: Text): boolean {
  if (!code || /\bbody\b/.test(code.source)) return false;
  const shown = new Set(piecesOf(text));
  const pieces = piecesOf(body);
  // What a partial does to the body may leave no more of it than a hole.
  const opaque = [...shown].some((piece) => piece.kind === "hole" && piece.raw);
  return pieces.length > 0 && !opaque && !pieces.some((piece) => shown.has(piece));
}
