/** The ways in which a request fails, each with the codes of the findings that predict it. */
const predictions = {
  /** The app does not start. */
  start: ["start-up", "missing-view", "missing-include", "view-syntax", "unknown-command"],
  /** A view throws, or `render()` finds none. */
  view: ["unsaved-variable", "view-type", "missing-include", "never-saved", "missing-view"],
  /** A view reads a property that the value lacks. */
  property: ["view-type"],
  /** A command ends with no status, or with one that has no target. */
  status: ["unhandled-status", "bad-status", "abstract-command"],
  /** qframe refuses a call, such as `getService` for a class that nobody added. */
  misuse: ["missing-service", "reserved-name", "start-up", "unsaved-variable"],
  /** `url()` or a redirect cannot build an address. */
  url: ["broken-link", "missing-parameter", "unknown-command", "view-type", "unprintable"],
  /** An address of the page leads nowhere, or to something else than it was meant to. */
  address: ["broken-link", "missing-parameter", "lost-cmd", "never-sent", "unprintable"],
  /** A link or form uses a method that its command does not take. */
  method: ["refused-method"],
  /** No input makes a form valid, or the schema refuses a value that the page offers. */
  form: ["missing-field", "unknown-field", "field-type", "missing-enctype"],
  /** The page shows text such as `[object Object]`, or holds a promise. */
  garbage: ["unprintable", "view-type"],
  /** What a view printed is missing from the page, or shows as source. */
  markup: ["escaped-html", "lost-html"],
  /** JSON lacks a variable that its target names. */
  json: ["unsaved-variable"],
  /** The app's own code throws. That is for tsc and the app's specs to find. */
  crash: ["abstract-command"],
};

export type FailureKind = keyof typeof predictions;

/** Something that went wrong when the app was served. */
export interface Failure {
  readonly kind: FailureKind;
  /** The request, and what came of it. */
  readonly text: string;
  /**
   * Set where the app may have meant it, or where only the data is at fault. Such a failure bears
   * an error out, but the checker may be silent about it.
   */
  readonly doubtful?: boolean;
}

const knownCodes = new Set(Object.values(predictions).flat());

/** A code that the table does not list may predict any failure. */
export function predicts(code: string, { kind }: Failure): boolean {
  return predictions[kind].includes(code) || !knownCodes.has(code);
}
