import { Schema } from "../commands/Schema";
import type { Remark } from "../Finding";
import type { CommandModel, Link, Model } from "../Model";
import { listOf } from "./wording";

/** A link, form or redirect uses a method that its command refuses. */
export function* checkMethods(model: Model): Iterable<Remark> {
  const links = model.pages.flatMap((page) => page.links.map((link) => ({ link, page })));
  for (const { link, page } of links) {
    const { site, method, kind } = link;
    for (const one of link.destinations ?? []) {
      if (one.kind !== "command") continue;
      const { name, methods } = one.command;
      if (method === undefined) {
        yield { site, code: "unchecked", message: "This method is computed, so it is unchecked." };
      } else if (methods.length > 0 && !methods.includes(method)) {
        const fix =
          !methods.includes("POST") && method === "GET"
            ? `Add "GET" or "POST" to ${name}.methods.`
            : method !== "GET"
              ? `Add "${method}" to ${name}.methods, or use another method.`
              : kind === "form"
                ? 'Add method="post".'
                : 'Use a form with method="post".';
        const message = `This ${kind === "form" ? "form" : "link"} sends ${method}, but ${takes(one.command)}. ${fix}`;
        yield { site, code: "refused-method", message };
      } else if (method === "GET" && isMeantForBody(link, one.command, page.command, model)) {
        const message = `This form sends GET, but ${name} reads it with readForm(), which a GET never submits. Add method="post".`;
        yield { site, code: "refused-method", message };
      }
    }
  }
  for (const { site, command } of model.redirects) {
    const target = model.commands.get(command);
    if (!target || target.methods.length === 0 || target.methods.includes("GET")) continue;
    const message = `A redirect is followed with GET, but ${takes(target)}. Redirect to a command that shows a page.`;
    yield { site, code: "refused-method", message };
  }
}

function takes({ name, methods }: CommandModel): string {
  return `${name} takes only ${listOf(methods.filter((method) => method !== "HEAD"))}`;
}

function isMeantForBody(
  { form, submitter }: Link,
  command: CommandModel,
  from: CommandModel | undefined,
  { sources }: Model,
): boolean {
  const { inputs } = command;
  if (!form || submitter || inputs.open || inputs.schemas.some(({ source }) => source === "query"))
    return false;
  const fields = form.fields.filter(({ name, button }) => !button && name !== "cmd");
  // A bare button that leads back to its own page confirms something.
  if (form.fields.every(({ name }) => name === "cmd"))
    return command === from && inputs.schemas.length > 0;
  if (fields.every(({ name }) => inputs.names.has(name))) return false;
  return inputs.schemas.some(({ schema }) => {
    const known = Schema.of(schema, sources);
    return known && fields.some(({ name }) => !inputs.names.has(name) && !known.lacks(name));
  });
}
