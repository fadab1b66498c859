import type { StandardSchemaV1 } from "@standard-schema/spec";
import { runInThisContext } from "node:vm";
import type { RequestHelper, Settings } from "qframe";
import ts from "typescript";
import * as v from "valibot";
import { z } from "zod";
import type { FormState } from "../../framework/forms/Form";
import { startProbe } from "../request/probe";
import { blocksOf } from "../support/manual";

async function errorsWith(
  errorText: Settings["errorText"],
  schema: StandardSchemaV1,
  body: string,
  path = "/",
) {
  const probe = await startProbe({ settings: { errorText, languages: ["en", "de"] } });
  const { value } = await probe((request) => request.readForm(schema), path, { body });
  return (value as FormState).errors;
}

test.each<[string, StandardSchemaV1]>([
  ["zod", z.object({ a: z.number(), rows: z.array(z.number("Kept")) })],
  ["valibot", v.object({ a: v.number(), rows: v.array(v.number("Kept")) })],
])("it gives the message for an issue of %s, or nothing to keep it", async (_, schema) => {
  const errorText: Settings["errorText"] = (issue, request) =>
    issue.message === "Kept" ? undefined : `${request.getLanguage()} ${issue.path?.length}`;
  expect(await errorsWith(errorText, schema, "a=x&rows[7]=x", "/de/")).toEqual({
    a: ["de 1"],
    "rows[7]": ["Kept"],
  });
});

test("it gets the command's own request, serves queries too, and leaves addError alone", async () => {
  const seen: RequestHelper[] = [];
  const probe = await startProbe({
    settings: { errorText: (_, request) => (seen.push(request), "Wrong") },
  });
  const { value } = await probe(async (request) => {
    const form = await request.readQuery(z.object({ a: z.number() }));
    form.addError("a", "Added");
    return [(form as FormState).errors, seen.map((one) => one === request)];
  });
  expect(value).toEqual([{ a: ["Wrong", "Added"] }, [true]]);
});

test("one that is async is an error that says so", async () => {
  const probe = await startProbe({ settings: { errorText: (async () => "Late") as never } });
  const { status } = await probe((request) => request.readQuery(z.object({ a: z.number() })));
  expect([status, probe.logs.at(-1)?.err]).toMatchObject([500, { code: "QF_BAD_SETTING" }]);
});

test("one that is no function stops the start", async () => {
  await expect(startProbe({ settings: { errorText: "de" as never } })).rejects.toThrow(
    "The setting errorText must be a function",
  );
});

test("the manual's example translates zod's messages, and keeps the app's own", async () => {
  const { code } = blocksOf("docs/forms.md").find(({ code }) => code.includes("z.locales"))!;
  const { outputText } = ts.transpileModule(code, {
    compilerOptions: { module: ts.ModuleKind.CommonJS },
  });
  const example: Settings = {};
  runInThisContext(`(exports, require) => { ${outputText} }`)(example, require);

  const schema = z.object({
    seats: z.number(),
    price: z.coerce.number(),
    code: z.string().min(3),
    name: z.string().min(1, "Give a name"),
  });
  const body = "seats=x&price=x&code=a&name=";
  expect(await errorsWith(example.errorText, schema, body, "/de/")).toEqual({
    seats: [expect.stringMatching(/^Ungültige Eingabe.*erhalten string$/)],
    price: [expect.stringMatching(/^Ungültige Eingabe.*erhalten NaN$/)],
    code: [expect.stringMatching(/^Zu klein.*3 Zeichen/)],
    name: ["Give a name"],
  });
  expect((await errorsWith(example.errorText, schema, body, "/en/")).code).toEqual([
    expect.stringMatching(/^Too small/),
  ]);
});
