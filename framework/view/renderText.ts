import { DispatchException } from "../errors";
import type { RequestState } from "../request/RequestState";
import { languageNamed } from "../routing/Address";
import { isPlainTextView } from "../rules/isPlainTextView";
import { renderView } from "./renderView";
import { DataScope, DetachedScope } from "./Scope";
import type { ViewFolder } from "./ViewFolder";

/** `request.render`: a view's text, for mail and the like. */
export function renderText(
  views: ViewFolder,
  state: RequestState,
  name: string,
  data: object,
  wanted: string | undefined,
): string {
  const chosen = wanted === undefined ? undefined : checkLanguage(wanted, state.app.languages);
  const language = chosen ?? state.language;
  const context = { basePath: state.basePath, prefix: chosen ?? state.prefix, language };
  const scope = new DataScope(data, new DetachedScope(state, context));
  const escapes = !isPlainTextView(name);
  views.refresh();
  return renderView(views, views.get(name, language), language, scope, escapes).toString();
}

/** An app without languages speaks "en", and its URLs have no prefix. */
function checkLanguage(wanted: string, languages: readonly string[]): string | undefined {
  if (languages.length === 0 && wanted === "en") return undefined;
  const language = languageNamed(String(wanted), languages);
  if (language) return language;
  const remedy = languages.length > 0 ? `It has ${languages.join(", ")}.` : "Add it in init().";
  const message = `render() was asked for "${wanted}", which is not in the languages setting. ${remedy}`;
  throw new DispatchException(message, "QF_MISSING_VIEW");
}
