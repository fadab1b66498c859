import { escapeXML } from "ejs";
import { didYouMean, QframeError } from "../errors";
import { positionIn } from "./positionIn";
import type { Row } from "./Reader";

const beginMarker = "{BEGIN}";
const endMarker = "{END}";
const dollarPattern = /\$(?:\$|([\p{L}_][\p{L}\p{M}\p{N}_]*)|\{([^{}\r\n]+)\})/gu;

interface Placeholder {
  readonly name: string;
  readonly offset: number;
  /** The indexes of the columns that have this name. */
  readonly matches: readonly number[];
}

/** An iterator's template, bound to the columns of its query. */
export class RowTemplate {
  private readonly head: string;
  private readonly body: (string | Placeholder)[] = [];
  private readonly foot: string;

  /** Throws unless there is one `{BEGIN}` and, after it, one `{END}`. */
  constructor(
    private readonly text: string,
    private readonly columns: readonly string[],
  ) {
    const [begin, end] = this.findMarkers();
    this.head = text.slice(0, begin);
    this.foot = text.slice(end + endMarker.length);
    const start = begin + beginMarker.length;
    let done = start;
    for (const match of text.slice(start, end).matchAll(dollarPattern)) {
      const offset = start + match.index;
      const name = match[1] ?? match[2];
      this.body.push(
        text.slice(done, offset),
        name === undefined ? "$" : { name, offset, matches: findColumn(name, columns) },
      );
      done = offset + match[0].length;
    }
    this.body.push(text.slice(done, end));
  }

  /** Throws unless each placeholder names exactly one column. */
  checkColumns(): void {
    for (const part of this.body) {
      if (typeof part === "string" || part.matches.length === 1) continue;
      const use = `uses the column "${part.name}" at ${positionIn(this.text, part.offset)}`;
      throw this.fault(
        part.matches.length === 0
          ? `${use}, which the query does not select.${didYouMean(part.name, this.columns)}`
          : `${use}, which the query selects more than once. Rename one with AS.`,
      );
    }
  }

  render(rows: readonly Row[]): string {
    let html = this.head;
    for (const row of rows) {
      for (const part of this.body) {
        html += typeof part === "string" ? part : escapeXML(row[part.matches[0] ?? -1] ?? "");
      }
    }
    return html + this.foot;
  }

  private findMarkers(): [begin: number, end: number] {
    const at = (offset: number) => `at ${positionIn(this.text, offset)}`;
    const [begin, end, extra] = this.text.matchAll(/\{(?:BEGIN|END)\}/g);
    if (!begin)
      throw this.fault(
        `has no ${beginMarker}. Put ${beginMarker} and ${endMarker} around what repeats.`,
      );
    if (begin[0] === endMarker)
      throw this.fault(`has an ${endMarker} ${at(begin.index)} before any ${beginMarker}.`);
    if (!end) throw this.fault(`has no ${endMarker} for the ${beginMarker} ${at(begin.index)}.`);
    const second = end[0] === beginMarker ? end : extra;
    if (second) throw this.fault(`has a second ${second[0]} ${at(second.index)}.`);
    return [begin.index, end.index];
  }

  private fault(what: string): QframeError {
    const message = `The template ${what} The columns are: ${this.columns.join(", ")}.`;
    return new QframeError("QF_ITERATOR_TEMPLATE", message);
  }
}

/** Letter case only breaks ties: for `SELECT NAME`, MySQL says "NAME" and SQLite says "name". */
function findColumn(name: string, columns: readonly string[]): number[] {
  const indexes = [...columns.keys()];
  const exact = indexes.filter((index) => columns[index] === name);
  if (exact.length > 0) return exact;
  return indexes.filter((index) => columns[index]!.toLowerCase() === name.toLowerCase());
}
