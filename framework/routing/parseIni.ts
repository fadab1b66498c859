import type { Misspelling, Site } from "../errors";

export interface Entry {
  readonly key: string;
  readonly value: string;
  readonly site: Site;
  readonly valueSite: Site;
}

export interface Section {
  readonly name: string;
  readonly site: Site;
  readonly entries: Entry[];
  /** Whether a line of it could not be read, so that what seems to be missing may not be. */
  damaged: boolean;
}

export type Report = (site: Site, message: string, misspelling?: Misspelling) => void;

/** Splits an ini file into sections. A comment starts a line or follows white space. */
export function parseIni(text: string, file: string, report: Report): Section[] {
  const sections: Section[] = [];
  let section: Section | undefined;
  for (const [index, whole] of text.split(/\r\n|\r|\n/).entries()) {
    // `trim` also takes no-break spaces, and the byte-order marks of files that were joined.
    const line = whole.trim();
    if (line === "" || line[0] === ";" || line[0] === "#") continue;
    const site = { file, line: index + 1, column: whole.indexOf(line) + 1 };

    if (line[0] === "[") {
      const name = /^\[([^\]]*)\]\s*(?:[;#].*)?$/s.exec(line)?.[1]?.trim();
      section = { name: unquote(name ?? "") ?? name ?? "", site, entries: [], damaged: false };
      if (name !== undefined) sections.push(section);
      else report(site, `Cannot read "${line}". Write a route alone on its line, as [/tasks].`);
      continue;
    }

    const equals = line.indexOf("=");
    const rest = line.slice(equals + 1);
    const value = equals > 0 ? readValue(rest) : undefined;
    if (value === undefined) {
      const remedy = equals > 0 ? "Close the quotes at the end" : 'Write it as "key = value"';
      report(site, `Cannot read "${line}". ${remedy}, or start a comment with ";".`);
      if (section) section.damaged = true;
    } else if (!section) {
      report(site, `"${line}" belongs to no route. Put a line such as [/tasks] above it.`);
    } else {
      const column = site.column + line.length - rest.trimStart().length;
      const key = line.slice(0, equals).trim();
      section.entries.push({ key, value, site, valueSite: { ...site, column } });
    }
  }
  return sections;
}

function readValue(rest: string): string | undefined {
  const text = rest.trim();
  if (/^["'“‘]/.test(text)) return unquote(text);
  const comment = rest.search(/\s[;#]/);
  return (comment < 0 ? rest : rest.slice(0, comment)).trim();
}

/** What stands between quotes, straight or curly, if at most a comment follows them. */
function unquote(text: string): string | undefined {
  const match = /^(?:"([^"]*)"|'([^']*)'|“([^”]*)”|‘([^’]*)’)\s*(?:[;#].*)?$/s.exec(text);
  return match?.slice(1).join("").trim();
}
