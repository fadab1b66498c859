import fc from "fast-check";
import { parseRoutes } from "../../framework/routing/parseRoutes";
import { Router } from "../../framework/routing/Router";
import { command, startApp } from "../support/app";
import { fuzz, fuzzTimeout } from "../support/fuzz";

function read(content: string | Uint8Array) {
  const { routes, problems } = parseRoutes(Buffer.from(content), "application.ini");
  return {
    routes: routes.map(({ command, segments, star, optional }) => ({
      command,
      segments,
      star,
      optional,
    })),
    problems: problems.map(({ site, message }) => `${site?.line}: ${message}`),
  };
}

const clean = "[/café/v1.0/*]\ncontroller = Demo\nparameters = int year, mixed title\n";
const meaning = {
  routes: [
    {
      command: "Demo",
      segments: ["café", "v1.0"],
      star: true,
      optional: [
        { type: "int", name: "year" },
        { type: "mixed", name: "title" },
      ],
    },
  ],
  problems: [],
};
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each<[string, string | Uint8Array]>([
  ["as it is", clean],
  ["with a byte-order mark", `\ufeff${clean}`],
  ["with CRLF", clean.replaceAll("\n", "\r\n")],
  ["with CR", clean.replaceAll("\n", "\r")],
  ["as UTF-16 from Notepad", utf16(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
  ["as big-endian UTF-16", utf16(`\ufeff${clean}`).swap16()],
  ["as UTF-16 without a mark", utf16(clean)],
  ["as Windows-1252", Buffer.from(clean.replace("Demo", "\x93Demo\x94"), "latin1")],
  ["with a decomposed accent", clean.normalize("NFD")],
  ["with a pasted path", clean.replace("é", "%C3%A9")],
  ["without the last line end", clean.trim()],
  ["indented and padded", clean.replace(/^/gm, " \t").replaceAll("\n", " \n\n")],
  ["with no-break spaces", clean.replaceAll(" ", "\u00a0")],
  ["without spaces", clean.replaceAll(" = ", "=").replace(", ", ",")],
  ["with comments", `# [/old]\n; controller = Old\n${clean.replaceAll("\n", " ; it's [x] # y\n")}`],
  ["with quotes", clean.replace(/= (.*)/g, '= "$1" # why')],
  ["with single quotes", clean.replace(/= (.*)/g, "= '$1'")],
  ["in other letter cases", clean.replace("controller", "CONTROLLER").replace("int", "Int")],
  ["without the leading slash", clean.replace("[/", "[ ")],
  ["with a comma at the end", clean.replace("title", "title,")],
])("a file %s has the same route", (_, content) => {
  expect(read(content)).toEqual(meaning);
});

test("a comment starts a line or follows white space", () => {
  const { routes } = read(
    "[/c#/a;b]\ncontroller = Sharp # a comment\n[/feed.xml]\ncontroller = A#B",
  );
  expect(routes).toMatchObject([
    { segments: ["c#", "a;b"], command: "Sharp" },
    { segments: ["feed.xml"], command: "A#B" },
  ]);
});

test.each(["", "\ufeff", "; nothing yet\n"])("%j has no routes and no problems", (content) => {
  expect(read(content)).toEqual({ routes: [], problems: [] });
});

const to = "\ncontroller = Demo\n";

test.each([
  ["[/a]\ncontroler = Demo", 2, 'Unknown key "controler". Did you mean "controller"?'],
  [`[/a]${to}method = GET`, 3, 'The keys are "controller" and "parameters".'],
  [`[/a]${to}Controller = Demo`, 3, 'has "controller" on line 2 already. Keep one of them.'],
  ["[/a]\n", 1, 'names no command. Add "controller = MyCommand".'],
  ["[/a]\ncontroller = ; later", 1, "names no command"],
  ["[/a]\ncontroller: Demo", 2, 'Write it as "key = value"'],
  ['[/a]\ncontroller = "Demo', 2, "Close the quotes"],
  ["\n[/a]\n\ncontroller = Dmeo", 4, 'Unknown command "Dmeo". Did you mean "Demo"?'],
  ["controller = Demo", 1, "belongs to no route. Put a line such as [/tasks] above it."],
  [`[/a${to}`, 1, "Write a route alone on its line"],
  ["[/a] controller = Demo", 1, "Write a route alone on its line"],
  [`[]${to}`, 1, "The home page is [/]."],
  [`[/a/*]${to}parameters = itn year`, 3, 'Unknown type "itn". Did you mean "int"?'],
  [`[/a/*]${to}parameters = date day`, 3, "The types are int, string and mixed."],
  [`[/a/*]${to}parameters = int year int month`, 3, "with commas between"],
  [`[/a/*]${to}parameters = year`, 3, "Give each a type and a name"],
  [`[/a/*]${to}parameters = int a, mixed a`, 3, "declared twice. Rename one"],
  [`[/a/*]${to}parameters = mixed cmd`, 3, 'cannot be called "cmd"'],
  [`[/a]${to}parameters = int id`, 3, "Add /:id or /* to the path"],
  [`[/:id/*]${to}parameters = int ID`, 3, "Write it in the same letter case"],
  [`[/:a/:a]${to}`, 1, 'has ":a" twice'],
  [`[/:id.json]${to}`, 1, "A parameter is a whole segment"],
  [`[/{id}]${to}`, 1, "Write it as /:name."],
  [`[/a/*/b]${to}`, 1, "as its whole last segment"],
  [`[/a*]${to}`, 1, "as its whole last segment"],
  [`[/a?b=1]${to}`, 1, "matches the path, not the query"],
  [`[\\a]${to}`, 1, 'Separate segments with "/"'],
  [`[/a//b]${to}`, 1, 'has an empty, "." or ".." segment'],
  [`[/%2e%2e]${to}`, 1, 'has an empty, "." or ".." segment'],
  [`[/a\tb]${to}`, 1, "holds a control character"],
  [`[/a]${to}[a/]${to}`, 3, "is on line 1 already. Keep one of them"],
  [`[/:a]${to}parameters = int a\n[/:a]${to}`, 4, "is on line 1 already"],
  [`[*]${to}[/a]${to}`, 3, "[*] on line 1 takes its paths first. Move it above that route"],
  [`[/t/:id]${to}[/t/new]${to}`, 3, "[/t/new] can never match"],
  [`[/de/a]${to}`, 1, "starts with a language"],
])("%j stops the start at line %d", async (ini, line, remedy) => {
  const started = startApp({
    files: { "application.ini": ini },
    commands: [command("Demo")],
    settings: { languages: ["en", "de"] },
  });
  await expect(started).rejects.toThrow(`The app has a problem:\n  application.ini:${line}: `);
  await expect(started).rejects.toThrow(remedy);
});

test(
  "any mix of ways to save a file gives the same route",
  () => {
    const blank = fc.string({ unit: fc.constantFrom(" ", "\t", "\u00a0"), maxLength: 2 });
    const remark = fc.string({ unit: "grapheme" }).map((text) => text.replace(/[\r\n]/g, ""));
    const comment = fc.option(
      fc.tuple(fc.constantFrom(" ;", "\t#"), remark).map((c) => c.join("")),
      { nil: "" },
    );
    const line = fc.record({
      blank,
      comment,
      above: comment,
      quote: fc.constantFrom("", '"', "'"),
      upper: fc.boolean(),
    });
    const encodings = [
      String,
      (text: string) => `\ufeff${text}`,
      (text: string) => utf16(`\ufeff${text}`),
    ];
    const lineEnd = fc.constantFrom("\n", "\r\n", "\r");
    fc.assert(
      fc.property(
        fc.tuple(line, line, line),
        lineEnd,
        fc.constantFrom(...encodings),
        (styles, end, encode) => {
          const lines = styles.map(({ blank, comment, above, quote, upper }, i) => {
            const [key, value] = clean.split("\n")[i].split(" = ");
            const text = value
              ? [upper ? key.toUpperCase() : key, "=", quote + value + quote].join(blank)
              : key;
            return above + end + blank + text + blank + comment;
          });
          expect(read(encode(lines.join(end)))).toEqual(meaning);
        },
      ),
      fuzz,
    );
  },
  fuzzTimeout,
);

test(
  "no file throws, and none loses a section without a problem on one of its lines",
  () => {
    const piece = fc.constantFrom(
      ...[
        "\n",
        "\n",
        "\n[/a/*]\n",
        "\n[/:id]\n",
        to,
        "\nparameters = ",
        "int id",
        "mixed __proto__",
      ],
      ...`[]/*:=,;#"'% \t\r\0é\ufeff`,
    );
    const text = fc.string({ unit: piece, maxLength: 14 }).map((rest) => `[/b]${to}${rest}`);
    fc.assert(
      fc.property(fc.oneof(text, fc.uint8Array()), (content) => {
        const { routes, problems } = parseRoutes(Buffer.from(content), "application.ini");
        problems.push(...new Router(routes, undefined).problems);
        if (typeof content !== "string") return;
        const lines = content.split(/\r\n|\r|\n/).map((each) => each.trim());
        for (const { site } of problems) expect(lines[site!.line - 1]).toMatch(/^[^;#]/);
        if (problems.length === 0)
          expect(routes).toHaveLength(lines.filter((each) => each[0] === "[").length);
      }),
      fuzz,
    );
  },
  fuzzTimeout,
);
