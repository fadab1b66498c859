import fc from "fast-check";
import { parseFragment } from "parse5";
import { RowTemplate } from "../../framework/iterators/RowTemplate";
import { fuzz, fuzzTimeout } from "../support/fuzz";

function render(text, columns, rows) {
  const template = new RowTemplate(text, columns);
  template.checkColumns();
  return template.render(rows);
}

test.each([
  ["$a $ab ${a}b $a.$a", "1 2 1b 1.1"],
  ["$größe ${count(*)}", "3 4"],
  ["$A ${AB}", "1 2"],
  ["$$a $$$a $5 $ ${} ${a", "$a $1 $5 $ ${} ${a"],
  ["$a$", "1$"],
  ["{$a} { b: c } <%= 1 %>\r\n", "{1} { b: c } <%= 1 %>\r\n"],
])("the row %j prints %j", (row, expected) => {
  const columns = ["a", "ab", "größe", "count(*)"];
  expect(render(`{BEGIN}${row}{END}`, columns, [["1", "2", "3", "4"]])).toBe(expected);
});

test("the text around the rows prints once, as it is", () => {
  expect(render("$a $$({BEGIN}$a{END})$b", ["a"], [["1"], ["2"]])).toBe("$a $$(12)$b");
});

test("of two columns that differ in letter case, the exact one prints", () => {
  expect(render("{BEGIN}$a$A{END}", ["A", "a"], [["1", "2"]])).toBe("21");
});

test.each([
  ["", "has no {BEGIN}"],
  ["{begin}$name{end}", "has no {BEGIN}"],
  ["a\r\nb{END}{BEGIN}", "an {END} at line 2, column 2 before any {BEGIN}"],
  ["🙂{BEGIN}", "no {END} for the {BEGIN} at line 1, column 2"],
  ["{BEGIN}{BEGIN}{END}", "a second {BEGIN} at line 1, column 8"],
  ["{BEGIN}{END}\n{END}", "a second {END} at line 2, column 1"],
  [
    "{BEGIN}\n $nmae{END}",
    '"nmae" at line 2, column 2, which the query does not select. Did you mean "name"?',
  ],
  ["{BEGIN}$constructor{END}", "does not select"],
  ["{BEGIN}${1 + 1}{END}", "does not select"],
  ["{BEGIN}$id{END}", "selects more than once"],
])("%j is refused, with the columns that exist", (text, fault) => {
  const attempt = () => render(text, ["id", "name", "id"], []);
  expect(attempt).toThrow(fault);
  expect(attempt).toThrow("The columns are: id, name, id.");
});

jest.setTimeout(fuzzTimeout);

describe("any", () => {
  const syntax = fc.constantFrom(..."${}<>&\"'a \n", "$a", "${a}", "{BEGIN}", "{END}", "&amp;");
  const text = fc
    .array(fc.oneof(syntax, fc.string({ unit: "grapheme", maxLength: 2 })))
    .map((pieces) => pieces.join(""));

  test("value reads as itself to an HTML parser, in text and in quoted attributes", () => {
    const property = fc.property(text, (value) => {
      const html = render(`{BEGIN}<p a="$a" b='$a'>.$a</p>{END}`, ["a"], [[value]]);
      const [p, ...others] = parseFragment(html).childNodes;
      const read = [...p.attrs, ...p.childNodes, ...others].map((node) => node.value);
      expect(read).toEqual([value, value, `.${value}`]);
    });
    fc.assert(property, fuzz);
  });

  test("template built from known parts prints those parts for each row", () => {
    const literal = text.map((it) => it.replaceAll("{BEGIN}", "<").replaceAll("{END}", ">"));
    const parts = fc.array(fc.tuple(literal, fc.nat(1), fc.boolean()), { maxLength: 4 });
    const rows = fc.array(fc.tuple(fc.nat().map(String), fc.nat().map(String)), { maxLength: 3 });
    const property = fc.property(literal, parts, literal, rows, (head, parts, foot, rows) => {
      const body = parts.map(([it, column, braces]) => {
        const name = "ab"[column];
        return it.split("$").join("$$") + (braces ? `\${${name}}` : `$${name}`) + "-";
      });
      const printed = rows.flatMap((row) => parts.map(([it, column]) => `${it}${row[column]}-`));
      expect(render(`${head}{BEGIN}${body.join("")}{END}${foot}`, ["a", "b"], rows)).toBe(
        head + printed.join("") + foot,
      );
    });
    fc.assert(property, fuzz);
  });

  test("text is a template exactly if it has one {BEGIN} and then one {END}", () => {
    const property = fc.property(text, (source) => {
      const [head, rest = "", ...moreBegins] = source.split("{BEGIN}");
      const [, foot, ...moreEnds] = rest.split("{END}");
      const extra = head.includes("{END}") || moreBegins.length + moreEnds.length > 0;
      const attempt = () => new RowTemplate(source, ["a"]).render([]);
      if (foot === undefined || extra) expect(attempt).toThrow(/^The template has /);
      else expect(attempt()).toBe(head + foot);
    });
    fc.assert(property, fuzz);
  });
});
