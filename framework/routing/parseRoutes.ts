import { findMisspelling, suggest, type Problem, type Site } from "../errors";
import { decodeText } from "./decodeText";
import { parseIni, type Entry, type Report, type Section } from "./parseIni";
import type { Parameter, ParameterType, Route } from "./Route";

const keys = ["controller", "parameters"];
const types = ["int", "string", "mixed"];
const namePattern = /^[\p{L}_][\p{L}\p{M}\p{N}_-]*$/u;

/** Reads application.ini. A section with a mistake gives a problem in place of a route. */
export function parseRoutes(
  bytes: Uint8Array,
  file: string,
): { routes: Route[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const report: Report = (site, message, misspelling) =>
    problems.push({ code: "QF_BAD_ROUTE", message, site, misspelling });
  const routes: Route[] = [];
  for (const section of parseIni(decodeText(bytes), file, report)) {
    const before = problems.length;
    const read = readSection(section, report);
    if (!section.damaged && problems.length === before) routes.push(...read);
  }
  problems.sort((a, b) => a.site!.line - b.site!.line);
  return { routes, problems };
}

function readSection(section: Section, report: Report): Route[] {
  const { name, site } = section;
  const entries = new Map<string, Entry>();
  for (const entry of section.entries) {
    const key = entry.key.toLowerCase();
    const earlier = entries.get(key)?.site.line;
    if (!keys.includes(key)) {
      const misspelling = findMisspelling(key, keys);
      const hint = suggest(misspelling) || ' The keys are "controller" and "parameters".';
      report(entry.site, `Unknown key "${entry.key}".${hint}`, misspelling);
      section.damaged = true;
    } else if (earlier) {
      report(entry.site, `[${name}] has "${key}" on line ${earlier} already. Keep one of them.`);
    } else entries.set(key, entry);
  }

  const declaration = entries.get("parameters");
  const declared = declaration ? readParameters(declaration, report) : [];
  const { segments, star } = readPattern(name, site, declared, report);
  const optional = declared.filter((parameter) => !segments.includes(parameter));
  const required = segments.filter((segment) => typeof segment !== "string");
  const misspelt = required.find((one) =>
    optional.some((other) => other.name.toLowerCase() === one.name.toLowerCase()),
  );
  if (misspelt) {
    const message = `[${name}] has ":${misspelt.name}". Write it in the same letter case here.`;
    report(declaration!.valueSite, message);
  } else if (!star && optional[0]) {
    const stray = optional[0].name;
    const remedy = `Add /:${stray} or /* to the path, or remove the parameter.`;
    report(declaration!.valueSite, `[${name}] has no place for "${stray}". ${remedy}`);
  }

  const commands = readCommands(entries.get("controller"));
  if (commands.length === 0 && !section.damaged) {
    report(site, `[${name}] names no command. Add "controller = MyCommand".`);
  }
  const pattern = name === "*" || name.startsWith("/") ? name : `/${name}`;
  return commands.map((command) => ({ ...command, pattern, segments, star, optional, site }));
}

/** The names in a list such as `ListTasks, AddTask`. */
function readCommands(entry: Entry | undefined): Pick<Route, "command" | "commandSite">[] {
  if (!entry) return [];
  const { value, valueSite } = entry;
  return [...value.matchAll(/[^,\s](?:[^,]*[^,\s])?/g)].map(({ 0: command, index }) => ({
    command,
    commandSite: { ...valueSite, column: valueSite.column + index },
  }));
}

function readParameters({ value, valueSite }: Entry, report: Report): Parameter[] {
  const parameters: Parameter[] = [];
  for (const item of value.split(",").map((each) => each.trim())) {
    if (item === "") continue;
    const [type = "", name = "", ...more] = item.split(/\s+/);
    if (!namePattern.test(name) || more.length > 0) {
      const remedy = 'Give each a type and a name, with commas between: "int year, mixed title".';
      report(valueSite, `Cannot read the parameter "${item}". ${remedy}`);
    } else if (!types.includes(type.toLowerCase())) {
      const misspelling = findMisspelling(type, types);
      const hint = suggest(misspelling) || " The types are int, string and mixed.";
      report(valueSite, `Unknown type "${type}".${hint}`, misspelling);
    } else if (name === "cmd") {
      report(valueSite, 'A parameter cannot be called "cmd". Choose another name.');
    } else if (parameters.some((parameter) => parameter.name === name)) {
      report(valueSite, `The parameter "${name}" is declared twice. Rename one of them.`);
    } else parameters.push({ name, type: type.toLowerCase() as ParameterType });
  }
  return parameters;
}

function readPattern(
  pattern: string,
  site: Site,
  declared: readonly Parameter[],
  report: Report,
): Pick<Route, "segments" | "star"> {
  const fault = (message: string): void => report(site, `[${pattern}] ${message}`);
  if (pattern === "") fault("has no path. The home page is [/].");
  const path = pattern.replace(/^\/|\/$/g, "");
  const parts = path === "" ? [] : path.split("/");
  const star = parts.at(-1) === "*";
  if (star) parts.pop();

  const segments = parts.map((part, index): string | Parameter => {
    if (part.startsWith(":")) {
      const name = part.slice(1);
      if (!namePattern.test(name) || name === "cmd") {
        fault(`cannot have "${part}". A parameter is a whole segment with a plain name, as /:id.`);
      } else if (parts.indexOf(part) < index) fault(`has "${part}" twice. Rename one of them.`);
      return declared.find((parameter) => parameter.name === name) ?? { name, type: "mixed" };
    }
    const literal = decodeLiteral(part).normalize();
    if (part.includes("*")) fault('can only have "*" as its whole last segment, as /demo/*.');
    else if (part.includes("?")) fault('cannot have "?". A route matches the path, not the query.');
    else if (part.includes("\\")) fault('cannot have "\\". Separate segments with "/".');
    else if (/^(\{.*\}|<.*>)$/.test(part)) fault(`cannot have "${part}". Write it as /:name.`);
    else if (/^\.{0,2}$/.test(literal)) fault('has an empty, "." or ".." segment. Remove it.');
    else if (/\p{Cc}/u.test(literal)) fault("holds a control character. Type the path again.");
    return literal;
  });
  return { segments, star };
}

/** A path pasted from the address bar is percent-encoded. One that is typed may hold a bare `%`. */
function decodeLiteral(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
