import { didYouMean, QframeError } from "../errors";

/** Throws for an unknown option. Passed over, it could leave migrations unrun or queries unconfined. */
export function checkKeys(owner: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || ` It takes { ${known.join(", ")} }.`;
  throw new QframeError("QF_BAD_SETTING", `${owner} has no option "${unknown}".${hint}`);
}
