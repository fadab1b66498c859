import { ts } from "ts-morph";
import type { Remark } from "../Finding";
import type { Model } from "../Model";
import { descendants } from "../source/descendants";
import { isRetyped } from "../source/isRetyped";
import { mayHaveChanged } from "../source/mayHaveChanged";
import { isObject, membersOf } from "../source/typeOf";
import { codeOfView } from "../views/Views";
import type { Sources } from "../walk/Value";
import { mayBeToldApart } from "./mayBeToldApart";
import { quote } from "./wording";

/** A view turns into text what has no text: an object, a promise or a function. */
export function* checkPrinted({ views, sources, siteOf }: Model): Iterable<Remark> {
  const { checker } = sources;
  const ownText = sources.appFiles.some(({ text }) => /\btoString\s*(\(\)\s*[:{]|[:=])/.test(text));
  for (const view of views.values()) {
    const file = codeOfView(view, sources);
    for (const node of file ? textsIn(file, checker) : []) {
      const members = membersOf(checker.getTypeAtLocation(node).getNonNullableType());
      const faulty = members.flatMap((one) => textless(one, sources) ?? []);
      const [type] = faulty;
      if (!type) continue;
      // A class with a `toString` may stand behind an interface, or be given one later.
      const disguised =
        ownText &&
        sources.originOf(type.symbol?.declarations?.[0] ?? file!) === "app" &&
        (sources.changedNames.has("toString") ||
          !(type.symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.ObjectLiteral)));
      const site = siteOf(node);
      const toldApart = faulty.length < members.length && mayBeToldApart(node, view, sources);
      const changed = isRetyped(node, sources) || mayHaveChanged(node, type, sources);
      if (disguised || toldApart || changed) {
        const message = `Whether ${quote(node, "this")} prints as text could not be worked out.`;
        yield { site, code: "unchecked", message };
      } else
        yield { site, code: "unprintable", message: `${quote(node)} ${explain(type, checker)}` };
    }
  }
}

/** What tags print, and what templates and `+` make part of a string. */
function textsIn(file: ts.SourceFile, checker: ts.TypeChecker): ts.Expression[] {
  const tags = descendants(file, ts.isCallExpression).filter(
    ({ expression }) => ts.isIdentifier(expression) && /^__(escaped|raw)$/.test(expression.text),
  );
  const spans = descendants(file, ts.isTemplateSpan).filter(
    ({ parent }) => !ts.isTaggedTemplateExpression(parent.parent),
  );
  const sums = descendants(file, ts.isBinaryExpression).filter(
    (sum) =>
      sum.operatorToken.kind === ts.SyntaxKind.PlusToken &&
      checker.getTypeAtLocation(sum).flags & ts.TypeFlags.StringLike,
  );
  return [
    ...tags.flatMap((tag) => tag.arguments),
    ...spans.map(({ expression }) => expression),
    ...sums.flatMap(({ left, right }) => [left, right]),
  ].flatMap(branchesOf);
}

function branchesOf(node: ts.Expression): ts.Expression[] {
  if (ts.isParenthesizedExpression(node)) return branchesOf(node.expression);
  return ts.isConditionalExpression(node)
    ? [node.whenTrue, node.whenFalse].flatMap(branchesOf)
    : [node];
}

/** The type, or that of its items, if it has no text of its own. */
function textless(type: ts.Type, sources: Sources, depth = 0): ts.Type | undefined {
  const { checker, program } = sources;
  if (!isObject(type) || depth > 2) return undefined;
  if (checker.isArrayLikeType(type)) {
    const items = membersOf(
      (type.getNumberIndexType() ?? checker.getAnyType()).getNonNullableType(),
    );
    const faulty = items.map((one) => textless(one, sources, depth + 1));
    return faulty.includes(undefined) ? undefined : faulty[0];
  }
  if (type.getCallSignatures().length > 0) return type;
  const names = type.getProperties().map(({ name }) => name);
  // An error and a regular expression have a text that their types leave out.
  const telling = /^(toString|valueOf|__@toPrimitive.*|stack|exec)$/;
  if (names.length === 0 || names.some((name) => telling.test(name))) return undefined;
  // So may a package's class.
  const foreign =
    type.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) &&
    type.symbol.declarations?.every((one) => {
      const file = one.getSourceFile();
      const standard =
        program.isSourceFileDefaultLibrary(file) || file.fileName.includes("@types/node/");
      return sources.originOf(one) === "other" && !standard;
    });
  return foreign ? undefined : type;
}

function explain(type: ts.Type, checker: ts.TypeChecker): string {
  if (type.getCallSignatures().length > 0) return "prints the source of a function. Call it.";
  return type.getProperty("then")
    ? "prints as [object Promise]. Await it before saving it."
    : `prints as [object …], because ${checker.typeToString(type)} has no text of its own. Print one of its properties.`;
}
