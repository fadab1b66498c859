import { effectsOf } from "../../domain/effects";
import type { Call } from "../../domain/model";
import { current } from "../../domain/paths";
import { isConstant } from "../../domain/values";
import type { AppSummary } from "../../summaries/AppSummary";
import { unchecked, type Problem } from "../Rule";
import { isNeverServed } from "../common/links";

/** `url()` is asked for an absolute URL in an app that has no `origin`. */
export function* checkAbsoluteUrls(app: AppSummary): Iterable<Problem> {
  if (app.wiring.settings.origin !== undefined) return;
  // The setting may come from the environment, which differs where the app is served.
  const mayBeSet = app.setup.mayConfigure("origin");
  const message = "An absolute URL needs the setting origin";
  const remedy = 'Write this.configure({ origin: "https://example.com" }) in init().';
  for (const source of [...app.commands.values(), ...app.pages]) {
    const isHarmless = "role" in source && isNeverServed(source, app);
    for (const { call } of effectsOf("url", source.effects)) {
      if (!isAbsolute(call)) continue;
      yield mayBeSet
        ? unchecked(call.node, `${message}, which has no value here.`)
        : { at: call.node, message: `${message}. ${remedy}`, isHarmless };
    }
  }
}

function isAbsolute({ args: [, , options], path }: Call): boolean {
  const content = options && current(options, path).content;
  const absolute = content?.kind === "object" ? content.members.get("absolute") : undefined;
  return absolute !== undefined && isConstant(absolute, true);
}
