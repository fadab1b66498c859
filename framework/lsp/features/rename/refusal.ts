import { listOf } from "../../../analysis/checks/common/wording";
import { describeSpan, type Span } from "../../places/Span";

/** Why nothing is renamed. With places, the reason goes on to name them. */
export function refusal(reason: string, places: readonly Span[] = [], root = ""): Error {
  const named = listOf(places.map((span) => describeSpan(span, root)));
  return new Error(`Nothing was renamed. ${reason}${named && ` at ${named}.`}`);
}
