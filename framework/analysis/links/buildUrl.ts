import { codeOf, messageOf } from "../../errors";
import { languageNamed } from "../../routing/Address";
import type { Model } from "../Model";
import { current } from "../walk/paths";
import { choicesOf } from "../walk/tests";
import { flatten } from "../walk/texts";
import { stringOf, type Call, type Value } from "../walk/Value";
import { remark, type Remarked } from "./remark";
import { hole, lacking, sampleFor } from "./samples";

/** The URLs that a call of `url()` can give, with sample values, or why it gives none. */
export function buildUrl(
  { args, path, frame }: Call,
  { wiring }: Pick<Model, "wiring">,
): (string | Remarked)[] {
  const [target, given, options] = args.map((arg) => current(arg, path));
  const partial = target?.shape.kind === "text" ? flatten(target.shape.text, hole) : "";
  const named =
    target?.shape.kind === "class"
      ? target.shape.node.name?.text
      : partial.startsWith("/") && partial;
  const names = named ? [named] : target && choicesOf(target, path, frame)?.map(String);
  if (!names)
    return [remark("unchecked", "The target of this url() is computed, so it is unchecked.")];

  const shape = given?.shape;
  const members = shape?.kind === "object" ? [...shape.members] : [];
  const open =
    shape?.kind === "object" ? shape.open : shape !== undefined && shape.kind !== "constant";
  const context = {
    basePath: wiring.settings.basePath,
    prefix: undefined,
    language: wiring.settings.languages[0] ?? "en",
  };

  const language = options?.shape.kind === "object" && options.shape.members.get("language");
  for (const choice of (language && choicesOf(language, path, frame)) || []) {
    const { languages } = wiring.settings;
    if (typeof choice !== "string" || languageNamed(choice, languages)) continue;
    const fix =
      languages.length > 0 ? `It has ${languages.join(", ")}.` : "Configure it in init().";
    return [remark("broken-link", `"${choice}" is not in the languages setting. ${fix}`)];
  }

  return names.map((name) => {
    const command = wiring.commands.get(name)?.name;
    const routes = command ? wiring.router.routesOf(command) : [];
    const valueOf = ({ shape }: Value, label: string): string | undefined => {
      if (shape.kind !== "constant") return command ? sampleFor(label, routes) : hole;
      return shape.value === undefined || shape.value === null ? undefined : `${shape.value}`;
    };
    const params = Object.fromEntries(
      members.map(([label, value]) => [label, valueOf(value, label)]),
    );
    const missing = lacking(routes, (label) => params[label] !== undefined);
    if (missing && open) {
      return remark(
        "unchecked",
        `Whether these parameters fit [${missing.route.pattern}] could not be worked out.`,
      );
    }
    // A value that is only sometimes missing is most often tested in a way that cannot be followed.
    for (const [label, value] of members) {
      if (missing?.names.includes(label) && value.from && stringOf(value) === undefined)
        params[label] = sampleFor(label, routes);
    }
    try {
      return wiring.urls.build(context, name, params);
    } catch (error) {
      if (codeOf(error) === "QF_UNKNOWN_COMMAND" || !missing)
        return remark("broken-link", messageOf(error));
      const wanted = missing.names.join(", ");
      const message = `This URL lacks "${missing.names.join('" and "')}", which [${missing.route.pattern}] requires. Pass { ${wanted} }.`;
      return remark("missing-parameter", message);
    }
  });
}
