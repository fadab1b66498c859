import { setTimeout as sleep } from "node:timers/promises";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { Command, json, redirect, type RequestHelper } from "qframe";
import * as v from "valibot";
import { z } from "zod";
import type { FormState } from "../../framework/forms/Form";
import { command, startApp } from "../support/app";
import { jsonBody, multipartBody } from "../request/probe";
import { bad, errorsAt, outcome, probe, read } from "./outcome";

const zRow = z.object({ qty: z.number(), gift: z.boolean() });
const vRow = v.object({ qty: v.number(), gift: v.boolean() });

/** The field `a` in both validators, and what becomes of each body. */
const kinds: [string, z.ZodType, v.GenericSchema, Record<string, unknown>][] = [
  [
    "a number",
    z.number(),
    v.number(),
    {
      "a=12": { a: 12 },
      "a=+-0.50+": { a: -0.5 },
      "a=007": { a: 7 },
      "a=1e3": { a: 1000 },
      "a=1&a=2": { a: 2 },
      "a=": bad,
      "a=+": bad,
      "a=1,5": bad,
      "a=0x10": bad,
      "a=Infinity": bad,
      "a=9007199254740993": bad,
      "a[]=1": bad,
      "": bad,
    },
  ],
  [
    "an optional number",
    z.number().optional(),
    v.optional(v.number()),
    { "a=": {}, "": {}, "a=0": { a: 0 }, "a=x": bad },
  ],
  ["a nullable number", z.number().nullable(), v.nullable(v.number()), { "a=": { a: null } }],
  ["a default", z.number().default(1), v.optional(v.number(), 1), { "a=": { a: 1 }, "": { a: 1 } }],
  [
    "text",
    z.string(),
    v.string(),
    { "a=007": { a: "007" }, "a=": { a: "" }, "a=+x%0D%0A": { a: " x\r\n" }, "a[b]=1": bad },
  ],
  [
    "an optional address",
    z.email().optional(),
    v.optional(v.pipe(v.string(), v.email())),
    { "a=": {}, "a=x": bad },
  ],
  [
    "a checkbox",
    z.boolean(),
    v.boolean(),
    {
      "a=on": { a: true },
      "a=agreed": { a: true },
      "": { a: false },
      "a=0": { a: false },
      "a=false": { a: false },
      "a=0&a=1": { a: true },
    },
  ],
  [
    "a box that starts ticked",
    z.boolean().default(true),
    v.optional(v.boolean(), true),
    { "": { a: false } },
  ],
  ["a box to be ticked", z.literal(true), v.literal(true), { "a=on": { a: true }, "": bad }],
  ["a choice of numbers", z.literal([1, 2]), v.picklist([1, 2]), { "a=2": { a: 2 }, "a=3": bad }],
  ["a choice of digits", z.enum(["1", "2"]), v.picklist(["1", "2"]), { "a=2": { a: "2" } }],
  [
    "a list",
    z.array(z.number()),
    v.array(v.number()),
    {
      "a=1": { a: [1] },
      "a=1&a=2": { a: [1, 2] },
      "a[]=1&a[]=2": { a: [1, 2] },
      "a=&a[]=2": { a: [2] },
      "a=": { a: [] },
      "": { a: [] },
      "a[]=1&a[]=x": bad,
      "a=1&a=&a=3": bad,
      "a[3]=1&a[8]=x": errorsAt("a[8]"),
    },
  ],
  [
    "a list of text",
    z.array(z.string()),
    v.array(v.string()),
    { "a=&a=x&a=": { a: ["", "x", ""] }, "a[]=&a[]=x&a[]=": { a: ["", "x", ""] } },
  ],
  [
    "rows",
    z.array(zRow),
    v.array(vRow),
    {
      "a[10][qty]=1&a[-1][qty]=3&a[2][qty]=2&a[2][gift]=on": {
        a: [
          { qty: 2, gift: true },
          { qty: 1, gift: false },
          { qty: 3, gift: false },
        ],
      },
      "a[0][qty]=1&a[2][qty]=x&a[999999999][qty]=": errorsAt("a[2][qty]", "a[999999999][qty]"),
    },
  ],
  [
    "rows in rows",
    z.array(z.array(zRow)),
    v.array(v.array(vRow)),
    { "a[4][1][qty]=1&a[7][5][qty]=x": errorsAt("a[7][5][qty]") },
  ],
  [
    "a tuple",
    z.tuple([z.string(), z.number()]),
    v.tuple([v.string(), v.number()]),
    { "a=1&a=2": { a: ["1", 2] } },
  ],
  [
    "values by id",
    z.record(z.string(), z.boolean()),
    v.record(v.string(), v.boolean()),
    {
      "a[4]=on&a[17]=on": { a: { 4: true, 17: true } },
      "a[0]=on": { a: { 0: true } },
      "": { a: {} },
    },
  ],
  [
    "an object",
    zRow,
    vRow,
    { "a[qty]=2": { a: { qty: 2, gift: false } }, "": errorsAt("a[qty]"), "a=x": bad },
  ],
  [
    "an optional object",
    zRow.optional(),
    v.optional(vRow),
    { "": {}, "a[qty]=": {}, "a[qty]=&a[gift]=on": errorsAt("a[qty]") },
  ],
  [
    "a number or a word",
    z.union([z.number(), z.literal("all")]),
    v.union([v.number(), v.literal("all")]),
    { "a=5": { a: 5 }, "a=all": { a: "all" }, "a=some": bad },
  ],
  [
    "one of two objects",
    z.discriminatedUnion("by", [
      z.object({ by: z.literal("post"), to: z.string() }),
      z.object({ by: z.literal("box"), to: z.number() }),
    ]),
    v.variant("by", [
      v.object({ by: v.literal("post"), to: v.string() }),
      v.object({ by: v.literal("box"), to: v.number() }),
    ]),
    {
      "a[by]=post&a[to]=01": { a: { by: "post", to: "01" } },
      "a[by]=box&a[to]=01": { a: { by: "box", to: 1 } },
      "a[by]=box&a[to]=x": errorsAt("a[to]"),
      "a[by]=air": errorsAt("a[by]"),
    },
  ],
  [
    "both of two objects",
    z.intersection(z.object({ n: z.number() }), z.object({ b: z.boolean() })),
    v.intersect([v.object({ n: v.number() }), v.object({ b: v.boolean() })]),
    { "a[n]=1": { a: { n: 1, b: false } } },
  ],
  [
    "text that the schema converts",
    z.string().transform((text) => text.length),
    v.pipe(
      v.string(),
      v.transform((text) => text.length),
      v.number(),
    ),
    { "a=007": { a: 3 } },
  ],
];

describe.each(kinds)("%s", (_, zod, valibot, bodies) => {
  test.each(Object.entries(bodies))("from %j", async (body, expected) => {
    expect(await outcome(z.object({ a: zod }), body)).toEqual(expected);
    expect(await outcome(toStandardJsonSchema(v.object({ a: valibot })), body)).toEqual(expected);
  });
});

describe("other schemas", () => {
  test("a date stays text, and the other fields are still shaped", async () => {
    const date = v.pipe(v.any(), v.toDate());
    for (const schema of [
      z.object({ due: z.coerce.date(), end: z.date().optional(), n: z.number() }),
      toStandardJsonSchema(v.object({ due: date, end: v.optional(v.date()), n: v.number() })),
    ]) {
      const expected = { due: new Date("2030-01-02"), n: 1 };
      expect(await outcome(schema, "due=2030-01-02&end=&n=1")).toEqual(expected);
      expect(await outcome(schema, "due=&n=1")).toEqual(errorsAt("due"));
    }
  });

  test("a blank is not 0 to a schema that coerces", async () => {
    expect(await outcome(z.object({ a: z.coerce.number() }), "a=")).toEqual(bad);
  });

  test("each unticked box of a record with fixed keys is false", async () => {
    const Days = z.object({ a: z.record(z.enum(["mon", "tue"]), z.boolean()) });
    expect(await outcome(Days, "a[tue]=on")).toEqual({ a: { mon: false, tue: true } });
  });

  test("a schema may hold itself", async () => {
    const Tree: z.ZodType = z.object({ n: z.number(), kids: z.lazy(() => z.array(Tree)) });
    expect(await outcome(Tree, "n=1&kids[3][n]=2")).toEqual({ n: 1, kids: [{ n: 2, kids: [] }] });
  });

  test("without JSON Schema, a validator that takes text gets it, also when it is empty", async () => {
    const number = v.pipe(v.string(), v.toNumber());
    const Plain = v.object({ n: number, tags: v.array(v.string()), note: v.optional(v.string()) });
    expect(await outcome(Plain, "n=1&tags[]=a&note=")).toEqual({ n: 1, tags: ["a"], note: "" });
    expect(await outcome(Plain, "n=x&tags[0][b]=1")).toEqual(errorsAt("n", "tags[0]"));
  });

  test("if the validator fails to give JSON Schema, the log says why, once", async () => {
    const Twice = z.object({ a: z.number().meta({ id: "n" }), b: z.string().meta({ id: "n" }) });
    probe.logs.length = 0;
    expect([await outcome(Twice, "a=1&b=1"), await outcome(Twice, "a=1&b=1")]).toEqual([bad, bad]);
    const err = { message: expect.stringContaining("Duplicate schema id") };
    expect(probe.logs).toMatchObject([{ level: "warn", err }]);
  });

  test("an async rule is awaited, and one without a path is the whole form's", async () => {
    const Free = z.object({ a: z.string() }).refine(async ({ a }) => a !== "ann", "Taken");
    expect((await read(Free, "a=ann")).errors).toEqual({ "": ["Taken"] });
  });

  test("cmd is dropped, so a strict schema passes", async () => {
    expect(await outcome(z.strictObject({ a: z.string() }), "cmd=Probe&a=1")).toEqual({ a: "1" });
  });

  test("what is not a schema is an error that says so", async () => {
    const { status } = await probe((request) => request.readForm({ a: z.string() } as never));
    expect([status, probe.logs.at(-1)?.err]).toMatchObject([500, { code: "QF_BAD_SCHEMA" }]);
  });
});

describe("files", () => {
  const file = (name: string, content: string) =>
    `name="a"; filename="${name}"\r\nContent-Type: text/plain\r\n\r\n${content}`;
  const empty = 'name="a"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n';

  test.each([
    ["zod", z.object({ a: z.file(), n: z.number() })],
    ["valibot", toStandardJsonSchema(v.object({ a: v.file(), n: v.number() }))],
  ])("an upload is a File to %s", async (_, schema: StandardSchemaV1<unknown, { a: File }>) => {
    async function look(request: RequestHelper) {
      const { a, ...rest } = (await request.readForm(schema)).data!;
      return [a instanceof File, a.name, a.type, await a.text(), rest];
    }
    const body = multipartBody(file("å.txt", "hej"), 'name="n"\r\n\r\n2');
    const { value } = await probe(look, "/", body);
    expect(value).toEqual([true, "å.txt", "text/plain", "hej", { n: 2 }]);
  });

  test.each([
    ["left empty, optional", z.file().optional(), [empty], {}],
    ["left empty, required", z.file(), [empty], bad],
    ["left empty, several", z.array(z.file()), [empty], { a: [] }],
    ["too large", z.file().max(2), [file("a", "abc")], bad],
    ["of another type", z.file().mime("image/png"), [file("a", "abc")], bad],
    ["where text is wanted", z.string(), [file("a", "abc")], bad],
    ["that is only text", z.file(), ['name="a"\r\n\r\na.txt'], bad],
  ])("a file %s", async (_, a, parts, expected) => {
    expect(await outcome(z.object({ a }), multipartBody(...parts))).toEqual(expected);
  });

  test("one file or several make a list, also one of no bytes", async () => {
    const Files = z.object({ a: z.array(z.file().transform(({ name }) => name)) });
    expect(await outcome(Files, multipartBody(file("x", "")))).toEqual({ a: ["x"] });
    const two = multipartBody(file("x", "1"), file("y", "2"));
    expect(await outcome(Files, two)).toEqual({ a: ["x", "y"] });
  });
});

describe("JSON", () => {
  const Patch = z.object({
    n: z.number().nullable().optional(),
    done: z.boolean().optional(),
    note: z.string().optional(),
    rows: z.array(zRow).optional(),
  });

  test.each([{}, { n: null, done: false, note: "", rows: [] }, { rows: [{ qty: 1, gift: true }] }])(
    "%j arrives as it is",
    async (value) => expect(await outcome(Patch, jsonBody(value))).toEqual(value),
  );

  test.each([
    [{ rows: [{ qty: true, gift: true }] }, "rows[0][qty]"],
    [{ note: 5 }, "note"],
    [[], ""],
    [null, ""],
    ["text", ""],
  ])("%j has an error at %j", async (value, name) => {
    expect(await outcome(Patch, jsonBody(value))).toEqual(errorsAt(name));
  });
});

describe("what counts as submitted", () => {
  const A = z.object({ a: z.string() });

  test.each(["POST", "PUT", "PATCH"])("%s does, with only its body", async (method) => {
    const { value } = await probe((request) => request.readForm(A), "/?a=query", { method });
    expect(value).toMatchObject({ submitted: true, valid: false });
  });

  test.each([
    ["its query if it has no body", undefined, [4, 9]],
    ["only its body if it has one", "ids=1", [1]],
    ["only its body, even if that lacks the field", "other=1", []],
  ])("DELETE does, with %s", async (_, body, ids) => {
    const look = (request: RequestHelper) => request.readForm(z.object({ ids: z.array(z.int()) }));
    const { value } = await probe(look, "/?cmd=Probe&ids=4&ids=9", { method: "DELETE", body });
    expect(value).toMatchObject({ submitted: true, data: { ids } });
    expect((value as FormState).values("ids")).toEqual(ids.map(String));
  });

  test("a link does not", async () => {
    const { value } = await probe((request) => request.readForm(A), "/?a=1");
    expect(value).toMatchObject({ submitted: false, valid: false, data: undefined });
  });

  test("a command that another runs does not get the form", async () => {
    let submitted;
    const Inner = command("Inner", async (r) => void ({ submitted } = await r.readForm(A)));
    await probe((request) => new Inner().execute(request), "/", { body: "a=1" });
    expect(submitted).toBe(false);
  });

  test("the primary command's form is, while others run beside it, and theirs are not", async () => {
    const submitted: Record<string, boolean> = {};
    const Beside = command("Beside", async (request) => {
      await sleep(1);
      submitted.beside = (await request.readForm(A)).submitted;
      await new Below().execute(request);
    });
    const Below = command("Below", async (request) => {
      await sleep(1);
      submitted.below = (await request.readForm(A)).submitted;
    });
    await probe(
      async (request) => {
        const beside = new Beside().execute(request);
        submitted.atOnce = (await request.readForm(A)).submitted;
        submitted.later = (await request.readForm(A)).submitted;
        await beside;
        submitted.afterwards = (await request.readForm(A)).submitted;
      },
      "/",
      { body: "a=1" },
    );
    expect(submitted).toEqual({
      atOnce: true,
      later: true,
      afterwards: true,
      beside: false,
      below: false,
    });
  });

  test("a command that ends in one request changes nothing for those of another", async () => {
    const Slow = command("Slow", async (request) => {
      await sleep(request.getInt("wait"));
      request.saveVar("inner", (await request.readForm(A)).submitted);
    });
    const app = await startApp({
      commands: [
        command("Outer", async (request) => {
          const [, form] = await Promise.all([new Slow().execute(request), request.readForm(A)]);
          request.saveVar("outer", form.submitted);
        }),
      ],
      init: ({ dispatcher }) => dispatcher.addCondition("Outer", json("outer", "inner")),
    });
    const waits = [0, 20, 5, 10];
    const pages = await Promise.all(waits.map((wait) => app.post(`/?wait=${wait}`, "a=1")));
    expect(pages.map(({ text }) => JSON.parse(text))).toEqual(
      waits.map(() => ({ outer: true, inner: false })),
    );
  });

  test("readQuery always does, with only the query", async () => {
    const Query = z.object({ page: z.int().default(1), tag: z.array(z.string()) });
    const look = (request: RequestHelper) => request.readQuery(Query);
    const { value } = await probe(look, "/?cmd=Probe&tag=a", { body: "page=2" });
    expect(value).toMatchObject({ submitted: true, data: { page: 1, tag: ["a"] } });
  });

  test("a body of another type is a 415", async () => {
    const init = { body: "a=1", headers: { "content-type": "text/plain" } };
    expect((await probe((request) => request.readForm(A), "/", init)).status).toBe(415);
  });
});

describe("the form that views get", () => {
  const initial = {
    n: 0,
    done: true,
    off: 0,
    none: null,
    tags: ["a", 2],
    rows: [{ qty: 5 }],
    day: new Date("2030-01-02"),
    time: new Date("2030-01-02T03:04Z"),
    links: [new URL("https://a.example/")],
  };

  test("shows the initial values at first", async () => {
    const form = await read(z.object({}), {}, initial);
    const names = ["n", "none", "unknown", "rows[0][qty]", "tags[0]", "day", "time", "links[]"];
    expect(names.map((name) => form.value(name))).toEqual([
      ...["0", "", "", "5", "a"],
      ...["2030-01-02", "2030-01-02T03:04", "https://a.example/"],
    ]);
    expect([form.values("tags"), form.values("tags[]")]).toEqual(Array(2).fill(["a", "2"]));
    expect([form.checked("done"), form.checked("done", 1), form.checked("tags", 2)]).not.toContain(
      false,
    );
    expect([form.checked("off"), form.checked("done", 0), form.checked("tags", "b")]).not.toContain(
      true,
    );
  });

  test("shows only what was sent afterwards, so an unticked box stays unticked", async () => {
    const form = await read(z.object({ n: z.number() }), "n=+1x&tags[]=b", initial);
    expect([form.value("n"), form.values("tags"), form.checked("done")]).toEqual([
      " 1x",
      ["b"],
      false,
    ]);
  });

  test("addError adds to a field once, and leaves the schema's verdict", async () => {
    const form = await read(z.object({}), "");
    for (const text of ["One", "Two", "One"]) form.addError("tags[]", text);
    expect(form).toMatchObject({ valid: true, errors: { tags: ["One", "Two"] } });
    expect([form.error("tags"), form.error("constructor")]).toEqual(["One", ""]);
  });
});

describe("in a page", () => {
  const Task = z.object({ summary: z.string().min(1, "Say what"), text: z.string() });
  const Search = command("Search", async (request) => {
    const form = await request.readQuery(z.object({ q: z.string().max(3, "Too long") }));
    return form.valid ? Command.CMD_SUCCESS : Command.CMD_ERROR;
  });
  const Add = command("Add", async (request) => {
    const form = await request.readForm(Task, { summary: "New" });
    await new Search().execute(request);
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    return form.valid ? Command.CMD_SUCCESS : Command.CMD_ERROR;
  });
  const Outer = command("Outer", async (request) => void (await new Search().execute(request)));
  const start = () =>
    startApp({
      files: {
        "views/form.ejs": `<%= ["summary", "text", "q"].map((n) => form.value(n) + form.error(n)) %>`,
      },
      commands: [Add, Search, Outer, command("None")],
      init({ dispatcher }) {
        dispatcher.addCondition("*", "form");
        dispatcher.addCondition("Add", redirect("None"), Command.CMD_SUCCESS);
      },
    });

  test("an invalid form comes back whole with 422, and a valid one gets 303", async () => {
    const app = await start();
    const failed = await app.post("/", `summary=&text=${"<".repeat(3000)}`);
    expect(failed).toMatchObject({ status: 422, text: `Say what,${"&lt;".repeat(3000)},` });
    expect(failed.headers.get("set-cookie")).toBeNull();
    expect((await app.post("/", "summary=a&text=")).status).toBe(303);
  });

  test.each([
    ["the primary command's form", "/?q=abc", 200, "New,,"],
    ["else the last one read", "/?cmd=Outer&q=abc", 200, ",,abc"],
    ["else an empty one", "/?cmd=None&q=abc", 200, ",,"],
    ["an invalid query, with 400", "/?cmd=Search&q=abcd", 400, ",,abcdToo long"],
  ])("the view gets %s", async (_, path, status, text) => {
    expect(await (await start()).send(path)).toMatchObject({ status, text });
  });
});
