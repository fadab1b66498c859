import { didYouMean } from "../errors";
import { ownNameFor } from "../rules/ownNameFor";

/** The tag of a view that threw, and what it threw. */
interface Failure {
  readonly message: string;
  /** The lines of the view that the tag stands on. */
  readonly lines: readonly string[];
  /** The variables that the view had. */
  readonly known: readonly string[];
}

/** What to do about a failure, and which of the tag's lines is to blame. */
interface Remedy {
  readonly advice: string;
  readonly index: number;
}

/**
 * Adds a remedy to the message of what a view threw, in the tag that starts on `line`. Views that
 * were written for Express fail in a few common ways, and those get the line to write instead.
 */
export function explainFailure(
  message: string,
  text: string,
  line: number,
  known: readonly string[],
): { reason: string; line: number } {
  const rest = text.split("\n").slice(line - 1);
  // Other tags may stand before it on its first line, so it ends with the first line that leaves none open.
  const last = rest.findIndex((each) => each.lastIndexOf("%>") > each.lastIndexOf("<%"));
  const failure = { message, lines: rest.slice(0, last + 1), known };
  const remedy =
    undeclared(failure) ?? reservedName(failure) ?? usesThis(failure) ?? unsaved(failure);
  if (!remedy) return { reason: message, line };
  return { reason: `${message}.${remedy.advice}`, line: line + remedy.index };
}

/** `for (i = 0; …)` and `total = 0`, which outside strict mode make a global that all visitors share. */
function undeclared(failure: Failure): Remedy | undefined {
  const name = missingName(failure);
  if (!name) return undefined;
  const pattern = String.raw`[[{][^\]}]*${word(name)}[^\]}]*[\]}]`;
  const loop = String.raw`(?<=\bfor\s*\(\s*)(?=(?:${word(name)}|${pattern})\s*(?:=(?!=)|of\b|in\b))`;
  const assignment = String.raw`${word(name)}\s*=(?![=>])`;
  const statement = String.raw`(?<=(?:^|<%_?|[;{}])\s*)(?=${assignment})`;
  const why = "A view must declare its variables.";
  return (
    rewrite(failure, loop, "let ", "A view must declare its loop variables.") ??
    // Unlike `let`, `var` is still there after its block, as the undeclared name was.
    rewrite(failure, statement, "var ", why) ??
    declareBefore(failure, name, assignment, why)
  );
}

/** An assignment inside an expression, as in `a = b = 0`, cannot take the keyword itself. */
function declareBefore(
  { lines }: Failure,
  name: string,
  assignment: string,
  why: string,
): Remedy | undefined {
  const index = lines.findIndex((line) => new RegExp(inCode(assignment), "u").test(line));
  return index < 0
    ? undefined
    : { advice: ` ${why} Write, on a line before: <% var ${name} %>`, index };
}

const meanings: Readonly<Record<string, string>> = {
  message: "the text of setMessage()",
  form: "what readForm() read",
  body: "the page inside a layout",
};

/** A `message`, `form` or `body` that is used as if it were the app's own. */
function reservedName(failure: Failure): Remedy | undefined {
  const misuse = /^(message|form|body)(?:\.[\w$]+)? is not (?:a function|iterable|defined)/;
  const name = misuse.exec(failure.message)?.[1] ?? reservedNameInChain(failure);
  if (!name || (name !== "body" && missingName(failure))) return undefined;
  const own = ownNameFor(name);
  const why = `"${name}" is ${meanings[name]}. If you mean a variable of yours, save it with request.saveVar("${own}", …).`;
  return rewrite(failure, inCode(word(name)), own, why);
}

/** `form` in `form.user.name`, where reading `name` has failed. */
function reservedNameInChain(failure: Failure): string | undefined {
  const member = memberOfUndefined(failure);
  if (!member) return undefined;
  const chain = String.raw`(?<![\w$.])(message|form)\.(?!errors\b)[\w$]+\.${member.replaceAll("$", "\\$&")}`;
  return new RegExp(inCode(chain), "u").exec(failure.lines.join("\n"))?.[1];
}

function usesThis(failure: Failure): Remedy | undefined {
  const member = memberOfUndefined(failure);
  const reads = [`this.${member}`, "this["];
  if (!member || !failure.lines.some((line) => reads.some((read) => line.includes(read)))) {
    return undefined;
  }
  return rewrite(
    failure,
    inCode(String.raw`\bthis(?=\.[\w$]|\[)`),
    "locals",
    'A view has no "this".',
  );
}

function memberOfUndefined({ message }: Failure): string | undefined {
  return /^Cannot \w+ properties of undefined \(\w+ '([\w$]+)'\)$/.exec(message)?.[1];
}

function unsaved(failure: Failure): Remedy | undefined {
  const name = missingName(failure);
  if (!name) return undefined;
  const advice =
    didYouMean(name, failure.known) ||
    ` Save it in the command, or read it as locals.${name} if it may be absent.`;
  const mention = new RegExp(word(name), "u");
  return {
    advice,
    index: Math.max(
      0,
      failure.lines.findIndex((line) => mention.test(line)),
    ),
  };
}

function missingName({ message }: Failure): string | undefined {
  return /^([\p{ID_Continue}$]+) is not defined$/u.exec(message)?.[1];
}

/** The first line that has the pattern, as it should be. */
function rewrite(
  { lines }: Failure,
  pattern: string,
  replacement: string,
  why: string,
): Remedy | undefined {
  const search = new RegExp(pattern, "gu");
  const index = lines.findIndex((line) => line.search(search) >= 0);
  if (index < 0) return undefined;
  return { advice: ` ${why} Write: ${lines[index]!.replace(search, replacement).trim()}`, index };
}

/** The pattern of a name that is no part of another, and no property. */
function word(name: string): string {
  return String.raw`(?<![\p{ID_Continue}$.])${name.replaceAll("$", "\\$&")}(?![\p{ID_Continue}$])`;
}

/** The pattern, except in the text between tags, such as `class="message"`. */
function inCode(pattern: string): string {
  return `(?<!%>(?:(?!<%).)*)${pattern}(?!(?:(?!%>).)*<%)`;
}
