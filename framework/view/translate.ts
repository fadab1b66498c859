/** A view as JavaScript that writes to `__out`. */
export interface Translation {
  readonly code: string;
  /** The text between the tags, which the code knows as `__text0`, `__text1` and so on. */
  readonly texts: readonly string[];
  /** Every word in the tags that might be a variable. */
  readonly names: readonly string[];
  /** The names that the view asks the `typeof` of. */
  readonly tested: readonly string[];
  /** Whether `body` is used for more than `<%- body %>`. */
  readonly readsBody: boolean;
  /** The includes and layouts that are named by plain text. */
  readonly partials: readonly string[];
}

/**
 * The part of `ejs.Template` that turns tags into statements. It is private, so package.json names
 * one exact version of `ejs`. Before taking another, run spec/view, which compares the two engines.
 */
interface Generator {
  source: string;
  mode: "eval" | "escaped" | "raw" | "comment" | "literal" | null;
  generateSource(): void;
  scanLine(token: string): void;
}

interface Ejs {
  Template: new (text: string, options: object) => Generator;
}

/** It is loaded for the first view, and only once: under tsx each `require` searches anew. */
let ejs: Ejs | undefined;

/** A tag that cannot be made into a statement. */
export class BadTag extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

const keywords = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new
  null package private protected public return static super switch this throw true try typeof
  undefined var void while with yield`.split(/\s+/),
);

/**
 * Has `ejs` make its statements, so that tags and white space mean just what they mean there, and
 * points each statement that prints at `Output` in place of a string.
 */
export function translate(text: string): Translation {
  const { Template } = (ejs ??= require("ejs") as Ejs);
  const generator = new Template(text, { compileDebug: false });
  const scanLine = generator.scanLine.bind(generator);
  const texts: string[] = [];
  let code = "";
  let scripts = "";
  let mentions = "";
  let line = 1;

  generator.scanLine = (token) => {
    const { mode } = generator;
    generator.source = "";
    scanLine(token);
    const statement = generator.source.replace(/^\s*; /, "");
    const isCode = mode === "eval" || mode === "escaped" || mode === "raw";
    if (statement !== "" && (!isCode || token === "<%%" || token === "%%>")) {
      const literal = textIn(statement);
      if (literal !== "") code += `; __out.literal(__text${texts.push(literal) - 1})\n`;
    } else if (statement !== "") {
      refuseOldInclude(token, line);
      const rewritten = mode === "eval" ? statement : print(statement, mode === "escaped");
      code += `; __line = ${line}; ${rewritten}`;
      scripts += `${token}\n`;
      if (!/^__out\.raw\(\s*body\s*\)\s*$/.test(rewritten)) mentions += `${rewritten}\n`;
    }
    line += token.split("\n").length - 1;
  };
  try {
    generator.generateSource();
  } catch (error) {
    throw error instanceof BadTag ? error : new BadTag(line, "A tag is not closed with %>");
  }

  const readsBody = namesIn(mentions).includes("body");
  const names = namesIn(mentions + (/\bbody\b/.test(scripts) ? " body" : ""));
  const calls = scripts.matchAll(
    /(?<![\w$.])(?:include|layout)\s*\(\s*(["'`])([^"'`$\\]+)\1\s*[,)]/g,
  );
  const tested = scripts.match(/(?<=\btypeof[\s(]+)[\w$]+/g) ?? [];
  return { code, texts, names, tested, readsBody, partials: [...calls].map((call) => call[2]!) };
}

/** `statement` is `__append("…")`, in which `ejs` has escaped backslashes, quotes and line breaks. */
function textIn(statement: string): string {
  return statement
    .slice('__append("'.length, -'")\n'.length)
    .replace(/\\(.)/g, (_, sign: string) => (sign === "n" ? "\n" : sign === "r" ? "\r" : sign));
}

/** With a path such as `/parts/nav`, the old form would even compile, as a division. */
function refuseOldInclude(script: string, line: number): void {
  const path = /^\s*include\s+["']?([^\s"'();]+)["']?[\s;]*$/.exec(script)?.[1];
  if (path === undefined) return;
  const remedy = `Write <%- include(${JSON.stringify(path)}) %>, and pass it the view's own variables, such as a loop's, as a second argument`;
  throw new BadTag(line, `"include ${path}" is from EJS 2. ${remedy}`);
}

/** `statement` is `__append(escapeFn(…))` or `__append(…)`. */
function print(statement: string, escaped: boolean): string {
  if (escaped) return `(__out.escaped(${statement.slice("__append(escapeFn(".length)}`;
  const rest = statement.slice("__append(".length);
  // A tag that is one whole include prints straight into the page.
  const inner = /^(\s*)include\s*\((.*)\)(\s*)\)\n$/s.exec(rest);
  return inner && isArgumentList(inner[2]!)
    ? `${inner[1]}__page.print(__self, __scope, ${inner[2]})${inner[3]}\n`
    : `__out.raw(${rest}`;
}

/** False for the text between the outer brackets of `include("a") + include("b")`. */
function isArgumentList(text: string): boolean {
  try {
    new Function(`[${text}\n]`);
    return text.trim() !== "";
  } catch {
    return false;
  }
}

/** Words in strings and comments come along, which does no harm: they are only looked up. */
function namesIn(code: string): string[] {
  const word =
    /(?<![\p{ID_Continue}$]|[\p{ID_Continue}$)\]?]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
  const own = /^__(out|line|page|self|scope|text\d+)$/;
  return [...new Set(code.match(word))].filter((name) => !keywords.has(name) && !own.test(name));
}
