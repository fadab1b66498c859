import { inspect } from "node:util";
import { loggerOf, type Logger } from "../../log/Logger";
import { explain } from "../explain";
import { paint } from "../paint";

interface Entry {
  readonly requestId?: string;
  readonly method?: string;
  readonly path?: string;
  readonly err?: unknown;
}

interface AccessEntry extends Entry {
  readonly status: number;
  readonly ms: number;
  readonly commands: readonly string[];
  readonly view?: string;
}

const styles = { debug: "dim", info: "green", warn: "yellow", error: "red" } as const;

/** A log for a person at a terminal: one line a request, and an error with its source. */
export function readableLogger(root: string): Logger {
  return loggerOf((level, details, message = "") => {
    const line =
      message === "request" && "commands" in details
        ? accessLine(details as AccessEntry)
        : `${paint(styles[level], level)} ${otherEntry(details, message, root)}`;
    process.stdout.write(`${line}
`);
  });
}

function accessLine({ method, path, status, ms, commands, view }: AccessEntry): string {
  const style = status >= 500 ? "red" : status >= 400 ? "yellow" : "green";
  const parts = [
    `${method} ${printable(path ?? "")}`,
    paint(style, String(status)),
    paint("dim", `${ms} ms`),
    commands.join(", "),
    view === undefined ? "" : `-> ${view}`,
  ];
  return parts.filter(Boolean).join(" ");
}

function otherEntry(details: Entry, message: string, root: string): string {
  const { requestId, method, path, err, ...rest } = details;
  const parts = [message];
  if (requestId) parts.push(paint("dim", `(${method} ${printable(path ?? "")})`));
  const shown = requestId ? rest : { ...details, err: undefined };
  const entries = Object.entries(shown).filter(([, value]) => value !== undefined);
  if (entries.length > 0) parts.push(inspect(Object.fromEntries(entries), { breakLength: 120 }));
  return parts.join(" ") + (err === undefined ? "" : `\n${explain(err, root)}`);
}

/** A path is a visitor's text, and must not steer the terminal. */
function printable(path: string): string {
  return path.replace(/\p{Cc}/gu, encodeURIComponent);
}
