import type { Misspelling } from "../../../errors";

/** Where an address leads, or why that cannot be said. A public file is no destination. */
export type Destination = Arrival | LinkFault;

export interface Arrival {
  readonly kind: "command";
  readonly command: string;
  /** The query that arrives there. A computed part is `hole`. */
  readonly query: URLSearchParams;
}

export interface LinkFault {
  readonly kind: "broken-link" | "lost-cmd" | "missing-parameter" | "fallback-link" | "unchecked";
  readonly message: string;
  readonly misspelling?: Misspelling | undefined;
}

export function fault(
  kind: LinkFault["kind"],
  message: string,
  misspelling?: Misspelling,
): LinkFault {
  return { kind, message, misspelling };
}

export function isArrival(destination: Destination): destination is Arrival {
  return destination.kind === "command";
}
