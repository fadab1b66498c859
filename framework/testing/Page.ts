import { didYouMean, messageOf } from "../errors";
import { hideSecrets } from "../log/Logger";
import type { CommandResult } from "../request/Trail";
import { chooseSubmission } from "./chooseSubmission";
import { collapse, Element } from "./Element";
import { encodeForm, encodeQuery, type EncodedBody } from "./encodeForm";
import type { FieldValues } from "./fillIn";
import { listed, testError } from "./testError";

/** How to make one request. */
export interface VisitOptions {
  /** Added to those that a browser sends, or in their place. */
  headers?: Readonly<Record<string, string>> | undefined;
  /** Whether redirects within the site are followed. Default: true. */
  follow?: boolean | undefined;
}

/** How to send a form. */
export interface SubmitOptions extends VisitOptions {
  /** The button's text, `aria-label` or `name=value`. Default: the form's first. */
  button?: string | undefined;
}

/** A response, and what the app did to make it. */
export interface Page {
  /** The HTTP code. */
  readonly status: number;
  /** Path and query, after any redirects. */
  readonly url: string;
  /** The response's headers. */
  readonly headers: Headers;
  /** The body. */
  readonly text: string;
  /** The name of the view that made it, if one did. */
  readonly view: string | undefined;
  /** The commands that ran and their statuses, in order of finishing. */
  readonly commands: readonly CommandResult[];
  /** The saved variables. */
  readonly vars: Readonly<Record<string, unknown>>;
  /** Follows the link with this text or `aria-label`. */
  click(linkText: string, options?: VisitOptions): Promise<Page>;
  /** Fills in the form that has these fields, and sends all of it as a browser would. */
  submit(fields?: FieldValues, options?: SubmitOptions): Promise<Page>;
}

/** A request that the client is to make. */
export interface Visit extends VisitOptions {
  readonly method: string;
  readonly url: URL;
  readonly body?: EncodedBody | undefined;
  /** The page that it comes from. */
  readonly from?: URL | undefined;
}

/** Gives a response its links and forms. `thrown` is what led to it, if it is an error page. */
export function pageOf(
  response: Omit<Page, "url" | "click" | "submit">,
  from: URL,
  visit: (visit: Visit) => Promise<Page>,
  thrown: unknown,
): Page {
  const url = from.pathname + from.search;
  let parsed: Element[] | undefined;
  const elements = (): Element[] => (parsed ??= Element.parse(response.text));

  function resolve(address: string): URL {
    const base = elements().find((each) => each.tag === "base" && each.has("href"));
    return new URL(address, new URL(base?.get("href") ?? "", from));
  }

  /** A test that expected another page learns which one it has. */
  function find<T>(search: () => T): T {
    try {
      return search();
    } catch (error) {
      const which = [response.status, response.view].filter(Boolean).join(", view ");
      const why = thrown === undefined ? "" : `\nThe app threw: ${hideSecrets(messageOf(thrown))}`;
      throw testError(`On ${url} (${which}): ${messageOf(error)}${why}`);
    }
  }

  return {
    ...response,
    url,
    async click(linkText, options) {
      const href = find(() => hrefOf(elements(), collapse(linkText)));
      return visit({ ...options, method: "GET", url: resolve(href), from });
    },
    async submit(fields = {}, { button, ...options } = {}) {
      const form = find(() => chooseSubmission(elements(), fields, button));
      const { method, action, entries, enctype } = form;
      const target = action === "" ? new URL(from) : resolve(action);
      if (method === "GET") target.search = encodeQuery(entries);
      const body = method === "GET" ? undefined : encodeForm(entries, enctype);
      return visit({ ...options, method, url: target, body, from });
    },
  };
}

function hrefOf(page: readonly Element[], text: string): string {
  const links = page.filter((each) => /^(a|area)$/.test(each.tag) && each.has("href"));
  const matching = links.filter((link) => link.labels.includes(text));
  const hrefs = [...new Set(matching.map((link) => link.get("href")!))];
  if (hrefs.length === 1) return hrefs[0]!;
  if (hrefs.length > 1) throw testError(`Several links say "${text}": ${listed(hrefs)}.`);
  const labels = links.flatMap((link) => link.labels);
  const hint = didYouMean(text, labels);
  throw testError(`There is no link "${text}".${hint} The links: ${listed(labels)}.`);
}
