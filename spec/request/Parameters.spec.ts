import type { RequestHelper } from "qframe";
import php from "./fixtures/php-forms.json";
import { jsonBody, multipartBody, startProbe, type Probe } from "./probe";

let probe: Probe;
beforeAll(async () => {
  probe = await startProbe({ files: { "application.ini": "[/item/:a]\ncontroller = Probe" } });
});

const params = (request: RequestHelper) => request.getParams();
const posted = async (body: string) => (await probe(params, "/", { body })).value;
const inCharset = (charset: string, body: string) => ({
  body,
  headers: { "content-type": `application/x-www-form-urlencoded; charset=${charset}` },
});

describe("getParams", () => {
  test.each(php.cases)("reads $id as PHP does", async ({ input, expected }) => {
    expect(await posted(input)).toEqual(expected);
    expect((await probe(params, `/?${input}`)).value).toEqual(expected);
  });

  test("keeps ids as keys", async () => {
    expect(await posted("done[4]=on&done[17]=on")).toEqual({ done: { 4: "on", 17: "on" } });
    expect(await posted("a[4294967294]=x")).toEqual({ a: { 4294967294: "x" } });
  });

  test("keeps dots, spaces and stray brackets in names", async () => {
    const expected = { "a.b": "1", "c d": "2", "e[f": "3", "[g]": "4" };
    expect(await posted("a.b=1&c+d=2&e[f=3&[g]=4")).toEqual(expected);
  });

  test("has no prototype at any depth, so every name is data", async () => {
    const all = await posted("__proto__[x]=1&a[constructor][prototype][x]=2&toString=3");
    expect(JSON.stringify(all)).toBe(
      '{"__proto__":{"x":"1"},"a":{"constructor":{"prototype":{"x":"2"}}},"toString":"3"}',
    );
    expect([all, all.a].map(Object.getPrototypeOf)).toEqual([null, null]);
  });

  test("gives a JSON body as text too", async () => {
    const { value } = await probe(params, "/?q=1", jsonBody({ n: 2, a: [true, { b: null }] }));
    expect(value).toEqual({ q: "1", n: "2", a: ["true", { b: "" }] });
  });
});

describe("one value or a list", () => {
  const both = (request: RequestHelper) => [request.getParam("a"), request.getParamList("a")];

  test.each([
    ["/", "a=0&a=1", "1", ["0", "1"]],
    ["/", "a[]=m", undefined, ["m"]],
    ["/", "a[]=1&a=2&a[]=3", "2", ["1", "2", "3"]],
    ["/", "a=", "", [""]],
    ["/", "A=1&a[x]=1", undefined, []],
    ["/?a=query", "b=1", "query", ["query"]],
    ["/?a=query", "a=body", "body", ["body"]],
    ["/item/path?a=query", "a=body", "path", ["path"]],
  ])("%s with the body %s", async (path, body, one, list) => {
    expect((await probe(both, path, { body })).value).toEqual([one, list]);
  });

  test("the path beats the body in getParams too", async () => {
    const { value } = await probe(params, "/item/path?a=q&b=q&c=q", { body: "a=b&b=b" });
    expect(value).toEqual({ a: "path", b: "b", c: "q" });
  });

  test("parts of JSON have the names that a form would give them", async () => {
    const look = (r: RequestHelper) => [r.getInt("rows[0][qty]"), r.getParamList("tags")];
    const { value } = await probe(look, "/", jsonBody({ rows: [{ qty: 2 }], tags: ["a", 1] }));
    expect(value).toEqual([2, ["a", "1"]]);
  });

  test.each(["constructor", "__proto__", "toString"])("%s is missing unless sent", async (name) => {
    const look = (r: RequestHelper) => [r.getParam(name), r.getCookie(name), r.getHeader(name)];
    const { value } = await probe(look, "/?a=1", { headers: { cookie: "a=1" } });
    expect(value).toEqual([undefined, undefined, undefined]);
  });
});

describe("bodies", () => {
  test.each([
    ["ISO-8859-1", "Malm%F6", "Malmö"],
    ['"windows-1252"', "%80+5", "€ 5"],
    ["Shift_JIS", "%93%8C%8B%9E", "東京"],
    ["UTF-8", "Malm%C3%B6", "Malmö"],
    ["utf-8", "Malmö%FF", "Malmö\uFFFD"],
  ])("a form in %s is decoded", async (charset, sent, city) => {
    expect((await probe(params, "/", inCharset(charset, `city=${sent}`))).value).toEqual({ city });
  });

  test("all of 1001 fields arrive", async () => {
    const fields = Array.from({ length: 1001 }, (_, i) => `f${i}=1`);
    expect(Object.keys(await posted(fields.join("&")))).toHaveLength(1001);
  });

  test("past the limit on fields, a 413 names it and the command gets nothing", async () => {
    const { status, text, value } = await probe(params, "/", { body: "f=1&".repeat(5001) });
    expect([status, value]).toEqual([413, undefined]);
    expect(text).toContain("up to 5,000");
  });

  test("an empty file input leaves the other fields", async () => {
    const body = multipartBody(
      'name="summary"\r\n\r\nHi',
      'name="photo"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n',
    );
    expect(await probe(params, "/", body)).toMatchObject({ status: 200, value: { summary: "Hi" } });
  });

  test.each([
    [400, "application/json", "{"],
    [400, "multipart/form-data", "a=1"],
    [400, "multipart/form-data; boundary=b", '--b\r\nContent-Disposition: form-data; name="a"'],
    [415, "text/plain", "a=1"],
    [415, "application/xml", "<a/>"],
    [415, "application/x-www-form-urlencoded; charset=klingon", "a=1"],
  ])("%i for %s with %j", async (status, type, body) => {
    const init = { body, headers: { "content-type": type } };
    expect((await probe((request) => request.getParam("a"), "/", init)).status).toBe(status);
  });

  test("a command that asks for the raw body takes any type", async () => {
    const look = (r: RequestHelper) => [r.getRawBody().toString(), r.getParam("missing")];
    const init = { body: "<å/>", headers: { "content-type": "application/xml" } };
    expect((await probe(look, "/", init)).value).toEqual(["<å/>", undefined]);
  });

  test("the raw body of JSON is its bytes as sent, and multipart has none", async () => {
    const raw = (request: RequestHelper) => request.getRawBody().toString();
    expect((await probe(raw, "/", { ...jsonBody(0), body: "{ }\n" })).value).toBe("{ }\n");
    expect((await probe(raw)).value).toBe("");
    expect((await probe(raw, "/", multipartBody('name="a"\r\n\r\n1'))).status).toBe(415);
  });
});
