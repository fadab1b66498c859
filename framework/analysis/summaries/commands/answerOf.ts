import type { VariableUse } from "../../../dispatch/targets/BaseTarget";
import { openTarget } from "../../../dispatch/targets/openTarget";

export type Format = "html" | "xml" | "text";

/** What a target answers with. It `isComputed` if it holds a function of the request. */
export type Answer = { readonly isComputed: boolean } & (
  | { readonly kind: "view"; readonly name: string; fragment?: string; readonly format: Format }
  /** `given` names the parameters that the target holds as plain values. */
  | { readonly kind: "redirect"; readonly command: string; readonly given: readonly string[] }
  | { readonly kind: "redirectTo"; readonly url: string | undefined }
  /** `maker` is the function that made the target, such as `json`. */
  | { readonly kind: "other"; readonly maker: string; readonly variables: readonly VariableUse[] }
);

export function answerOf(given: unknown): Answer | undefined {
  const target = openTarget(given);
  if (!target) return undefined;
  const { views, destination, variables } = target;
  const isComputed = target.callbackPosition !== undefined;
  const page = views.find(({ isFragment }) => !isFragment);
  if (page) {
    const fragment = views.find(({ isFragment }) => isFragment)?.name;
    return {
      kind: "view",
      name: page.name,
      fragment,
      format: formatOf(page.contentType),
      isComputed,
    };
  }
  if (!destination) return { kind: "other", maker: target.kind, variables, isComputed };
  if ("url" in destination) {
    const url = typeof destination.url === "string" ? destination.url : undefined;
    return { kind: "redirectTo", url, isComputed };
  }
  const params = Object.entries(destination.params ?? {});
  const names = params.flatMap(([name, value]) =>
    value === undefined || value === null ? [] : name,
  );
  return { kind: "redirect", command: destination.command, given: names, isComputed };
}

function formatOf(contentType = "html"): Format {
  if (/html/i.test(contentType)) return "html";
  return /xml/i.test(contentType) ? "xml" : "text";
}
