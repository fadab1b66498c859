import { identity } from "../../domain/Identity";
import type { Value } from "../../domain/model";
import { compileLiteral, makerOf } from "../../domain/origin";
import { requestIdentity } from "../../domain/paths";
import { inputsOf } from "../../domain/values";
import { parameterNameOf } from "../../libraries/qframe/request";
import { schemaOf } from "../../libraries/Schema";
import { definitionOf, schemaCallsOf, type SchemaCall } from "../../libraries/schemaCalls";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { methodCalledBy } from "../../program/syntax";
import { isAboutStart, patternRulesOut, samples, type Danger } from "./dangers";

const formInViews = identity.named("library", "form");
const formReaders = new Set<unknown>(["readForm", "requireForm", "readQuery"]);
const questions = new Map([
  ["getParam", "parameter"],
  ["getParamList", "parameter"],
  ["getCookie", "cookie"],
  ["getHeader", "header"],
]);
/** The validators that leave no room for a quote, a slash at the start, or a scheme. */
const formats = new Set(
  (
    "uuid uuidv4 uuidv7 guid cuid cuid2 ulid nanoid date time datetime duration ipv4 ipv6 ip hex " +
    "hexColor hexadecimal digits decimal slug slugify base64url e164 hostname isoDate isoTime isoDateTime"
  ).split(" "),
);
/** The app's own code decides in these, and is taken to know what it does. */
const ownTests = new Set(["refine", "superRefine", "check", "custom", "transform"]);

/**
 * What a visitor sends this value as, such as `the parameter "q"`, if it comes straight from the
 * request. `keys` lead to the part of it that is wanted.
 */
export function sourceOf(
  value: Value,
  keys: readonly string[],
  danger: Danger,
  app: AppProgram,
): string | undefined {
  const { id } = value.content;
  if (id.kind === "parameter") return `the parameter "${parameterNameOf(value)}"`;
  if (id.kind === "header") return `the header "${id.name}"`;
  if (id.kind === "result" && id.operation === "list" && id.operands[0]?.kind === "parameter")
    return `the parameter "${id.operands[0].name}"`;
  if (id.kind === "answer") {
    const [first] = id.operands;
    const named = (noun: string): string =>
      first?.kind === "constant" ? `the ${noun} "${first.value}"` : `a ${noun}`;
    if (id.owner === formInViews && id.method.startsWith("value")) return named("field");
    if (id.owner === requestIdentity && questions.has(id.method))
      return named(questions.get(id.method)!);
    // The request's own address starts with a slash, so it leads to no other site.
    if (id.owner === requestIdentity && (id.method === "getUrl" || id.method === "getPath"))
      return isAboutStart(danger) ? undefined : "the request's address";
  }
  if (id.kind === "property" && id.name === "data" && id.owner.kind === "made") {
    if (formReaders.has(methodCalledBy(id.owner.node))) return fieldOf(value, keys, danger, app);
  }
  if (inputsOf(value)[0]?.content.id !== requestIdentity) return undefined;
  const maker = makerOf(value);
  const method = maker && methodCalledBy(maker);
  if (method === "getRawBody") return "the request's body";
  if (method !== "getParams") return undefined;
  return keys[0] ? `the parameter "${keys[0]}"` : "a parameter";
}

function fieldOf(
  data: Value,
  keys: readonly string[],
  danger: Danger,
  app: AppProgram,
): string | undefined {
  const [given] = inputsOf(data);
  const schema = given && schemaOf(given, app);
  const field = schema?.textFieldAt(keys);
  if (!field) return undefined;
  if (field.isUpload) return `the ${keys.at(-1)} of the upload "${field.name}"`;
  const calls = schemaCallsOf(field.declarations, app);
  return calls.some((call) => makesHarmless(call, danger, app))
    ? undefined
    : `the field "${field.name}"`;
}

function makesHarmless({ name, node }: SchemaCall, danger: Danger, app: AppProgram): boolean {
  if (formats.has(name) || ownTests.has(name)) return true;
  const first = node.arguments[0] && definitionOf(node.arguments[0], app);
  if (name === "regex") {
    if (!first || !ts.isRegularExpressionLiteral(first)) return true;
    return samples[danger].every((one) => patternRulesOut(compileLiteral(first), one, danger));
  }
  if (name === "startsWith") return isAboutStart(danger);
  // An email address may have a quote before its "@". A plain `url()` takes any scheme.
  if (name === "email") return danger !== "sql" && danger !== "script" && danger !== "shell";
  if (name === "httpUrl") return danger === "address";
  const options = name === "url" && first && ts.isObjectLiteralExpression(first) && first;
  const binding = danger === "address" ? "protocol" : danger === "redirect" && "hostname";
  return (
    !!options &&
    options.properties.some((one) => one.name && "text" in one.name && one.name.text === binding)
  );
}
