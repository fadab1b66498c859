import { Random } from "../Random";

/** Which mistake to make: the `index`th chance for one of this name. */
export interface Mistake {
  readonly name: string;
  readonly index: number;
}

/** One part of a generated app while it is written: its commands, views, service and wiring. */
export class Feature {
  readonly random: Random;
  readonly files: Record<string, string> = {};
  readonly routes: string[] = [];
  /** Statements for `init()` and for `open()`, in which `app` and `dispatcher` are in scope. */
  readonly init: string[] = [];
  readonly open: string[] = [];
  readonly entries: Record<string, string> = {};
  readonly json: string[] = [];
  readonly misspelt: string[] = [];
  /** The name of each mistake that could have been made, once for each chance. */
  readonly chances: string[] = [];
  #names = 0;

  /** With the same seed, a feature with a mistake differs from one without in that place alone. */
  constructor(
    readonly index: number,
    seed: number,
    readonly mistake?: Mistake,
  ) {
    this.random = new Random(seed);
  }

  /** The folder of its files, and the start of its paths. */
  get folder(): string {
    return `f${this.index}`;
  }

  /** A name that nothing else in the feature has. */
  name(stem: string): string {
    return `${stem}${++this.#names}`;
  }

  /** Writes one of several ways to say a thing. */
  oneOf<T>(...ways: (() => T)[]): T {
    return this.random.pick(ways)();
  }

  /** The right code, unless this is the place of the feature's mistake. */
  slip<T>(name: string, right: T, ...wrong: T[]): T {
    const chosen = this.random.pick(wrong);
    const index = this.chances.filter((each) => each === name).length;
    this.chances.push(name);
    return this.mistake?.name === name && this.mistake.index === index ? chosen : right;
  }

  /** A word that may get two of its letters swapped. */
  typo(name: string, word: string): string {
    return this.slip(`a misspelt ${name}`, word, word[0]! + word[2]! + word[1]! + word.slice(3));
  }

  /** A property's name, for a view to read. */
  property(word: string): string {
    const written = this.typo("property", word);
    if (written !== word) this.misspelt.push(written);
    return written;
  }

  /** Adds a view, and returns its name as a condition gives it. */
  view(stem: string, text: string): string {
    const name = `${this.folder}/${this.name(stem)}`;
    this.files[`views/${name}.ejs`] = text;
    return name;
  }

  /** Adds a partial, and returns the tag that includes it. */
  include(text: string, data = ""): string {
    // The oracle looks for what a partial has printed, so nothing else may print the same.
    const name = this.view("part", `${text}<!-- ${this.name("end")} -->`);
    const path = this.random.pick([`/${name}`, name.split("/")[1]!, `/${name}.ejs`]);
    const call = `include("${this.slip("a missing include", path, "gone")}"${data && `, ${data}`})`;
    return `${this.slip("an include in the wrong tag", "<%-", "<%=", "<%")} ${call} %>`;
  }

  condition(command: string, target: string, status?: string): void {
    this.init.push(
      `dispatcher.addCondition("${command}", ${target}${status ? `, ${status}` : ""});`,
    );
  }
}
