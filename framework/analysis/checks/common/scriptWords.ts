import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import { nodesIn } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";

const wordsIn = (text: string): string[] => text.split(/[^\w-]+/);

const wordsOfFile = memoize((script: ts.SourceFile): ReadonlySet<string> => {
  const hasText = (node: ts.Node): node is ts.Identifier | ts.LiteralLikeNode =>
    ts.isIdentifier(node) || ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
  return new Set(nodesIn(script, hasText).flatMap(({ text }) => wordsIn(text)));
});

const wordsOfPages = memoize(({ pages }: AppSummary): ReadonlySet<string> => {
  const texts = pages.flatMap(({ markup }) => markup.flatMap((one) => one.scriptTexts));
  return new Set([...new Set(texts)].flatMap(wordsIn));
});

/** Whether a script in the browser has this word, and so may send or read a parameter of that name. */
export function isKnownToScripts(name: string, app: AppSummary): boolean {
  return (
    wordsOfPages(app).has(name) ||
    app.publicFiles.scripts.some((script) => wordsOfFile(script).has(name))
  );
}
