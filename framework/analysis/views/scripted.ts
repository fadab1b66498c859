import type { Form } from "../Model";
import { attributeOf, type Element } from "./elements";

const stops = /preventDefault|return\s+false/;
const redirects = /\.action\s*=[^=]|\(\s*["']action["']\s*,/;

/** Whether Alpine or Vue computes this attribute in the browser. */
export function isBound({ attrs }: Element, attribute: string): boolean {
  return attrs.some(({ name }) => name.replace(/^([xv]-bind)?:/, ":") === `:${attribute}`);
}

/** Whether a form's own attributes hand it to a script. */
export function hasHandler(form: Element): boolean {
  if (isBound(form, "action")) return true;
  // A form with a method is meant for the browser, and its handler only asks or validates.
  if (attributeOf(form, "method") !== undefined) return false;
  return form.attrs.some(({ name, value }) =>
    name === "onsubmit"
      ? stops.test(value)
      : /^(@|[xv]-on:)submit\b/.test(name) && (name.includes(".prevent") || stops.test(value)),
  );
}

/** Whether a script looks a form up by its id, and gives it an action or keeps it from being sent. */
export function takesOver(script: string, { id }: Form, method: string | undefined): boolean {
  const name = id.replace(/\W/g, "\\$&");
  const lookUp = new RegExp(`(getElementById\\(\\s*["'\`]|["'\`](form)?#)${name}["'\`]`);
  if (!id || !lookUp.test(script)) return false;
  return redirects.test(script) || (method === "GET" && stops.test(script));
}

export function inlineScripts(elements: readonly Element[]): string[] {
  return elements
    .filter(({ tagName }) => tagName === "script")
    .flatMap(({ childNodes }) => childNodes.flatMap((node) => ("value" in node ? node.value : [])));
}
