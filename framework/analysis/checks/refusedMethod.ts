import { firstToTake } from "../../rules/methods";
import { identity } from "../domain/Identity";
import type { Path } from "../domain/model";
import { hole } from "../summaries/links/samples";
import { effectsOf } from "../domain/effects";
import { methodsOn } from "../libraries/qframe/requestState";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { schemasOf } from "../summaries/deliveries";
import type { Link } from "../summaries/html/Link";
import { unchecked, type Rule } from "./Rule";
import { arrivalsOf, isNeverServed, type Arrived } from "./common/links";
import { outcomesOf } from "./common/outcomes";
import { listOf } from "./common/wording";

/** A link, a form or a redirect uses a method that its command refuses. */
export const refusedMethod: Rule = {
  code: "refused-method",
  severity: "error",
  *check(app) {
    for (const arrived of arrivalsOf(app)) {
      const { link, site, page } = arrived;
      if (link && !link.method)
        yield unchecked(site, "This method is computed, so it is unchecked.");
      const message = link?.method && explain(link, link.method, arrived, app);
      if (message) yield { at: site, message, isHarmless: isNeverServed(page, app) };
    }
    for (const [, { answer, condition }] of outcomesOf(app)) {
      const target = answer?.kind === "redirect" && commandForGet(answer.command, app);
      const refusal = target && refusalOf(target, "GET");
      if (!refusal) continue;
      const message = `A redirect is followed with GET, but ${refusal}. Redirect to a command that shows a page.`;
      yield { at: app.setup.siteOf(condition!), message };
    }
  },
};

/** A command's address may be that of a route which lists another command for GET. */
function commandForGet(name: string, { wiring, commands }: AppSummary): CommandSummary | undefined {
  const { router } = wiring;
  const own = commands.get(wiring.commands.get(name)?.name ?? "");
  if (!own || own.methods.includes("GET")) return own;
  const [route] = router.routesOf(own.name);
  const listed = router.routes.filter(({ site }) => site === route?.site);
  return (
    firstToTake(
      listed.flatMap(({ command }) => commands.get(command) ?? []),
      "GET",
    ) ?? own
  );
}

/** Why each request with this method gets the 405 page, if it does. */
function refusalOf(
  { name, methods, outcomes, effects, isComplete }: CommandSummary,
  method: string,
  query = new URLSearchParams(),
): string | undefined {
  if (methods.length === 0) return undefined;
  if (!methods.includes(method))
    return `${name} takes only ${listOf(methods.filter((one) => one !== "HEAD"))}`;
  const isTaken = (path: Path): boolean => methodsOn(path).includes(method) && fits(query, path);
  if (!isComplete || outcomes.some(({ isRefusal, path }) => !isRefusal && isTaken(path)))
    return undefined;
  const failure = effectsOf("failure", effects).find(
    ({ reason, path }) => reason === "method" && isTaken(path),
  );
  return failure && `${name} ${failure.message}`;
}

/** Whether the tests on a path allow for the values that a link gives. */
function fits(query: URLSearchParams, { facts }: Path): boolean {
  return [...new Map(query)].every(([name, text]) => {
    const fact = facts.get(identity.named("parameter", name));
    if (!fact || text === "" || text.includes(hole)) return true;
    if (fact.equals) return fact.equals.id === identity.constant(text);
    return fact.truthy !== false && !fact.excluded.includes(text);
  });
}

function explain(
  link: Link,
  method: string,
  arrived: Arrived,
  app: AppSummary,
): string | undefined {
  const { command } = arrived;
  const refusal = refusalOf(command, method, link.form ? undefined : arrived.query);
  if (refusal) {
    return `This ${link.form ? "form" : "link"} sends ${method}, but ${refusal}. ${fixFor(link, method, command)}`;
  }
  if (method !== "GET" || !isMeantForBody(link, arrived, app)) return undefined;
  return `This form sends GET, but ${command.name} reads it with readForm(), which a GET never submits. Add method="post".`;
}

function fixFor({ form }: Link, method: string, { name, methods }: CommandSummary): string {
  if (method !== "GET") return `Add "${method}" to ${name}.methods, or use another method.`;
  if (!methods.includes("POST")) return `Add "GET" or "POST" to ${name}.methods.`;
  return form ? 'Add method="post".' : 'Use a form with method="post".';
}

/** Whether a GET form has the fields of a schema that only a POST fills. */
function isMeantForBody(
  { form, submitter }: Link,
  { command, page }: Arrived,
  app: AppSummary,
): boolean {
  const { inputs } = command;
  if (!form || submitter || inputs.open || inputs.schemas.some(({ source }) => source === "query"))
    return false;
  const named = form.fields.filter(({ name }) => name !== "cmd");
  // A bare button that leads back to its own page confirms something.
  if (named.length === 0) return command === page?.command && inputs.schemas.length > 0;
  const unread = named.filter(({ name, isButton }) => !isButton && !inputs.names.has(name));
  return (schemasOf(command, "body", app) ?? []).some((schema) =>
    unread.some(({ name }) => schema.has(name)),
  );
}
