import ejs from "ejs";
import fc from "fast-check";
import { renderView } from "../../framework/view/renderView";
import { absent, DataScope } from "../../framework/view/Scope";
import { Template } from "../../framework/view/Template";
import type { ViewFolder } from "../../framework/view/ViewFolder";
import { fuzz, fuzzTimeout } from "../support/fuzz";

type Views = Record<string, string>;

/** Both give the bytes that would be sent, one character each. */
function ours(views: Views, data: object) {
  const get = (name: string) => new Template(name, name, views[name]);
  const scope = new DataScope(data, { get: () => absent, names: () => [] });
  return renderView({ get } as ViewFolder, get("main"), "en", scope).bytes;
}

function plain(views: Views, data: object) {
  const includer = (name: string) => ({ template: views[name] });
  const options = { includer, strict: true, destructuredLocals: Object.keys(data) };
  return Buffer.from(ejs.render(views.main, data, options)).toString("latin1");
}

function outcome(render: typeof ours, views: Views, data: object) {
  try {
    return render(views, data);
  } catch {
    return { failed: true };
  }
}

const join = (parts: string[]) => parts.join("");
const of = (...choices: string[]) => fc.constantFrom(...choices);

const text = fc.string({
  unit: of(
    ...` \t\n\r\\"'\`$<>%-_&;/aé€🙂\u2028\0`,
    "\r\n",
    "${a}",
    "<%%",
    "%%>",
    "%>",
    "-%>",
    "x".repeat(30),
  ),
  maxLength: 4,
});
const expression = of(
  ...["a", "b", "a", "b", "locals.a", "locals.nothing", "list", "list[0]", "[...list].length"],
  ...[
    "a, b",
    "a ?? b",
    "a?.length",
    "`${a}$${b}`",
    "typeof nothing",
    "typeof this",
    "escapeFn(a)",
    '"//"',
    "a;",
  ],
  ...["a // note", "a /* ) */", "\na\n", "({ a }).a", "__append(b)", ""],
);
const wholeInclude = of(
  ...['include("part")', "include('part', { a: b });", 'include(\n"part", { b: [a, (1)] },\n)'],
);
const includeAsText = of(
  ...['include("part").length', 'include("part") + include("part", { a: 1 })'],
  'include("part") // (note)',
);
const close = of("%>", "%>", "-%>", "_%>");
const script = (code: fc.Arbitrary<string>) =>
  fc.tuple(of("<% ", "<%_ "), code, of(" "), close).map(join);
const print = (code: fc.Arbitrary<string>, open = of("<%=", "<%-")) =>
  fc.tuple(open, of("", " "), code, of("", " "), close).map(join);

function view(...more: fc.Arbitrary<string>[]) {
  return fc.letrec<{ view: string; block: string }>((tie) => ({
    view: fc
      .array(
        fc.oneof(
          { maxDepth: 3 },
          text,
          print(expression),
          print(expression),
          fc.tuple(of("<%# a ", "<%#\n'"), close).map(join),
          script(of("// note", "var own = a", "a = b", "__append(a)", "")),
          tie("block"),
          ...more,
        ),
        { maxLength: 5 },
      )
      .map(join),
    block: fc.oneof(
      fc
        .tuple(
          script(of("if (a) {")),
          tie("view"),
          script(of("} else {")),
          tie("view"),
          script(of("}")),
        )
        .map(join),
      fc.tuple(script(of("for (const a of list) {")), tie("view"), script(of("}"))).map(join),
      fc.tuple(script(of("list.forEach((b) => {")), tie("view"), script(of("})"))).map(join),
    ),
  })).view;
}

const oddValues = [
  ...[undefined, null, true, false, 0, -0, NaN, 1e21, 10n ** 20n, [], [1, ["<", null]], {}],
  ...[new Date(0), /<a>/, () => "<", new String("&"), Buffer.from("<é>"), Symbol("<s>")],
  ...[{ toString: () => "<text>", valueOf: () => "<value>" }, Object.create(null), new Error("<")],
];
const whole = [..."&<>\"'`=a\0\x7f\x80\u07ff\u0800\ud7ff\ue000\uffff🙂\u{10ffff}"];

function data(units: string[]) {
  const string = fc.string({ unit: of(...units), maxLength: 3 });
  const value = fc.oneof(
    string,
    string,
    fc.nat(oddValues.length - 1).map((i) => oddValues[i]),
  );
  return fc.record({ a: value, b: value, list: fc.array(value, { maxLength: 3 }) });
}

function compare(main: fc.Arbitrary<string>, values: fc.Arbitrary<object>) {
  let printed = 0;
  fc.assert(
    fc.property(fc.record({ main, part: view() }), values, (views, vars) => {
      const expected = outcome(plain, views, vars);
      if (typeof expected === "string") printed++;
      expect(outcome(ours, views, vars)).toEqual(expected);
    }),
    fuzz,
  );
  expect(printed).toBeGreaterThan(fuzz.numRuns * 0.7);
}

test(
  "a view prints what ejs prints, over every tag, includes and odd values",
  () => compare(view(print(wholeInclude), print(includeAsText)), data(whole)),
  fuzzTimeout,
);

test(
  "a view prints what ejs prints for broken surrogates, also where two halves meet",
  () =>
    compare(
      view(print(wholeInclude, of("<%-"))),
      data(["\ud800", "\udbff", "\ud83d", "\udc00", "\udfff", "\ude42", "🙂", "<"]),
    ),
  fuzzTimeout,
);

test("halves that meet at the edge of an include used as text stay halves, in valid UTF-8", () => {
  const views = { main: '<%= a %><%= include("part") %>', part: "<%= b %>" };
  const page = ours(views, { a: "\ud83d", b: "\ude42" });
  expect(Buffer.from(page, "latin1")).toEqual(Buffer.from("\ufffd\ufffd"));
});
