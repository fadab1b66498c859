import type { Call, Text } from "../domain/model";
import { current } from "../domain/paths";
import { subtextsOf, type Piece } from "../domain/texts";
import { isConstant, isNullish } from "../domain/values";
import { contains, methodCalledBy } from "../program/syntax";
import type { Page } from "../summaries/pages/Page";
import type { Rule } from "./Rule";

/** A mail has a link without the site's address, which leads nowhere from a mail program. */
export const relativeLink: Rule = {
  code: "relative-link",
  severity: "warning",
  *check({ pages }) {
    for (const page of pages.filter(isMail)) {
      if (page.links.some(({ base }) => base !== undefined)) continue;
      for (const call of urlsThatStartAWord(page.output).filter(isRelative)) {
        const message =
          "In a mail, this link leads nowhere without the site's address. Give url() the third argument { absolute: true }.";
        yield { at: call.node, message };
      }
    }
  },
};

/** `request.render` also makes parts of pages, whose links are rightly relative. */
function isMail({ role, view, format, command }: Page): boolean {
  if (role !== "text") return false;
  if (/(^|\/)e?mail(s|er|ers)?\//i.test(view.name)) return true;
  const sendsMail = [...(command?.functions ?? [])].some((one) =>
    contains(one, (node) => methodCalledBy(node) === "sendMail"),
  );
  return sendsMail && (format === "text" || /mail/i.test(view.name));
}

function isRelative({ args: [, , options], path }: Call): boolean {
  if (!options || isNullish(options)) return true;
  const { content } = current(options, path);
  if (content.kind !== "object" || content.open) return false;
  const absolute = content.members.get("absolute");
  return !absolute || isConstant(absolute, false);
}

/** After anything but a space, a quote or a bracket, an origin may stand before the path. */
function urlsThatStartAWord(output: Text): Call[] {
  const calls: Call[] = [];
  const lastPieces = new Map<Text, Piece | undefined>();
  const visit = (text: Text, before: Piece | undefined): Piece | undefined => {
    if (lastPieces.has(text)) return lastPieces.get(text);
    const parts = subtextsOf(text);
    let last = before;
    for (const part of parts ?? []) last = visit(part, text.kind === "choice" ? before : last);
    if (!parts && (text.kind !== "literal" || text.text !== "")) last = text as Piece;
    const isAtStart = !before || (before.kind === "literal" && /[\s"'(<>]$/.test(before.text));
    if (text.kind === "url" && isAtStart) calls.push(text.call);
    lastPieces.set(text, last);
    return last;
  };
  visit(output, undefined);
  return calls;
}
