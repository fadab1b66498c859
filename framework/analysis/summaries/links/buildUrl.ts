import type { Wiring } from "../../../controller/wire";
import { codeOf, messageOf } from "../../../errors";
import { languageNamed } from "../../../routing/Address";
import { choicesOf } from "../../domain/branches";
import type { Call, Value } from "../../domain/model";
import { current } from "../../domain/paths";
import { flatten } from "../../domain/texts";
import { classNameOf, isNullish } from "../../domain/values";
import { isOwnAddress } from "../../libraries/qframe/url";
import { failedToLoad } from "../commands/failedToLoad";
import { fault, type LinkFault } from "./Destination";
import { hole, lackingParameters, sampleFor } from "./samples";

/** The URLs that a call of `url()` can give, with sample values, or why it gives none. */
export function buildUrl(call: Call, wiring: Wiring): (string | LinkFault)[] {
  const [target, params, options] = call.args.map((arg) => current(arg, call.path));
  const wrongOption = options && checkOptions(options, call, wiring);
  if (wrongOption) return [wrongOption];
  const names = target && targetsOf(target, call);
  if (names)
    return names
      .filter((name) => !failedToLoad(name, wiring))
      .map((name) => buildFor(name, params, wiring));
  if (isOwnAddress(target)) return [];
  return [fault("unchecked", "The target of this url() is computed, so it is unchecked.")];
}

/** The commands or paths that the first argument can name. */
function targetsOf(target: Value, { path, frame }: Call): string[] | undefined {
  const { content } = target;
  const partial = content.kind === "text" ? flatten(content.text, hole) : "";
  if (partial.startsWith("/")) return isOwnAddress(target) ? undefined : [partial];
  const name = classNameOf(target);
  return name ? [name] : choicesOf(target, path, frame)?.map(String);
}

function checkOptions(
  { content }: Value,
  { path, frame }: Call,
  { settings }: Wiring,
): LinkFault | undefined {
  if (content.kind !== "object") return undefined;
  const { languages } = settings;
  const language = content.members.get("language");
  const unknown = (language && choicesOf(language, path, frame))?.find(
    (choice) => typeof choice === "string" && !languageNamed(choice, languages),
  );
  if (unknown === undefined) return undefined;
  const fix = languages.length > 0 ? `It has ${languages.join(", ")}.` : "Configure it in init().";
  return fault("broken-link", `"${unknown}" is not in the languages setting. ${fix}`);
}

function buildFor(name: string, given: Value | undefined, wiring: Wiring): string | LinkFault {
  const command = wiring.commands.get(name)?.name;
  const routes = command ? wiring.router.routesOf(command) : [];
  const content = given?.content;
  const members = content?.kind === "object" ? [...content.members] : [];
  const open = content?.kind === "object" ? content.open : content && content.kind !== "constant";
  const params: Record<string, string | undefined> = {};
  for (const [label, value] of members) {
    if (value.content.kind !== "constant") params[label] = sampleFor(label, routes);
    else if (!isNullish(value)) params[label] = `${value.content.value}`;
  }

  const lacking = lackingParameters(routes, (label) => params[label] !== undefined);
  if (lacking && open) {
    return fault(
      "unchecked",
      `Whether these parameters fit [${lacking.route.pattern}] could not be worked out.`,
    );
  }
  // A value that is only sometimes missing is most often tested in a way that cannot be followed.
  for (const [label, value] of members) {
    if (lacking?.names.includes(label) && value.from) params[label] = sampleFor(label, routes);
  }
  const { basePath, languages } = wiring.settings;
  try {
    return wiring.urls.build(
      { basePath, prefix: undefined, language: languages[0] ?? "en" },
      name,
      params,
    );
  } catch (error) {
    if (codeOf(error) === "QF_UNKNOWN_COMMAND")
      return fault("broken-link", messageOf(error), wiring.commands.findMisspelling(name));
    if (!lacking) return fault("broken-link", messageOf(error));
    const { names, route } = lacking;
    const message = `This URL lacks "${names.join('" and "')}", which [${route.pattern}] requires. Pass { ${names.join(", ")} }.`;
    return fault("missing-parameter", message);
  }
}
