import { languageNamed } from "../../../routing/Address";
import { choicesOf } from "../../domain/branches";
import type { Call, Frame } from "../../domain/model";
import { current } from "../../domain/paths";
import { constant, isNullish } from "../../domain/values";
import type { ViewFiles } from "../../program/ViewFiles";
import { namesMatching } from "./namesMatching";

/** A call of `request.render`. */
export interface Rendering {
  readonly call: Call;
  /** The views that it can be given, unless they are computed. */
  readonly names: readonly string[] | undefined;
  /** The languages that it can be in, unless they are computed. One may be unknown to the app. */
  readonly languages: readonly string[] | undefined;
}

/** `offered` are the app's languages. */
export function renderingOf(
  call: Call,
  frame: Frame,
  views: ViewFiles,
  offered: readonly string[],
): Rendering {
  const [name = constant(undefined)] = call.args;
  const names =
    choicesOf(name, call.path, frame)?.map(String) ?? namesMatching(name, undefined, views);
  return { call, names, languages: languagesOf(call, frame, offered) };
}

function languagesOf(
  { args: [, , options], path }: Call,
  frame: Frame,
  offered: readonly string[],
): readonly string[] | undefined {
  if (!options || isNullish(options)) return offered;
  const { content } = current(options, path);
  if (content.kind !== "object") return undefined;
  const language = content.members.get("language");
  if (!language) return content.open ? undefined : offered;
  return choicesOf(language, path, frame)?.flatMap((choice) =>
    choice === undefined ? offered : (languageNamed(String(choice), offered) ?? String(choice)),
  );
}
