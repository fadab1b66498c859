import { didYouMean } from "../../errors";
import type { Remark } from "../Finding";
import type { Model } from "../Model";
import type { Value } from "../walk/Value";

/** Code asks for a service that nobody adds. */
export function* checkServices({ seen, siteOf }: Model): Iterable<Remark> {
  const added = seen.services.added.map(identify);
  for (const { node, args } of seen.services.asked) {
    const asked = args[0] && identify(args[0]);
    if (asked && added.some((one) => one?.identity === asked.identity)) continue;
    const site = siteOf(node);
    if (!asked || added.includes(undefined)) {
      yield {
        site,
        code: "unchecked",
        message: "Whether this service is added could not be worked out.",
      };
      continue;
    }
    const near = didYouMean(
      asked.name,
      added.flatMap((one) => (one!.name === asked.name ? [] : one!.name)),
    );
    const fix = near || ` Call this.addService(${asked.name}, …) in open().`;
    yield {
      site,
      code: "missing-service",
      message: `Nobody adds the service ${asked.name}.${fix}`,
    };
  }
}

function identify({ shape }: Value): { identity: unknown; name: string } | undefined {
  if (shape.kind === "class")
    return { identity: shape.node, name: shape.node.name?.text ?? "class" };
  // A class from a package is known by its name.
  const foreign = shape.kind === "unknown" && /^[\w$]+$/.test(shape.key);
  return foreign ? { identity: shape.key, name: shape.key } : undefined;
}
