import fc from "fast-check";
import { parseAddress } from "../../framework/routing/Address";
import { parseRoutes } from "../../framework/routing/parseRoutes";
import { RouteFiller } from "../../framework/routing/RouteFiller";
import { pathParameters, Router } from "../../framework/routing/Router";
import { UrlBuilder, type UrlParams } from "../../framework/routing/UrlBuilder";
import { fuzz, fuzzTimeout } from "../support/fuzz";
import { routesOf, sections } from "./arbitraryRoutes";

const languages = ["en", "de"];

function builderFor(router: Router, names: string[]) {
  const commands = names.map(
    (name) => [name.toLowerCase(), { name, internal: name === "Part" }] as const,
  );
  return new UrlBuilder(router, new Map(commands), languages);
}

describe("url", () => {
  const ini = `
    [/demo/*]
    controller = Demo
    parameters = int year, int month, mixed title
    [/tags/new]
    controller = NewTag
    [/tags/:id]
    controller = Tag
    parameters = int id
    [/tags/:name]
    controller = Tag
    [/c#]
    controller = Sharp
    [/:page]
    controller = Page`;
  const router = new Router(parseRoutes(Buffer.from(ini), "ini").routes, "Home");
  const urls = builderFor(router, [
    "Home",
    "Demo",
    "Tag",
    "NewTag",
    "Sharp",
    "Page",
    "Bare",
    "Part",
  ]);
  const url = (target: string, params?: unknown, language?: string) =>
    urls.build({ basePath: "", prefix: undefined, language: "en" }, target, params as UrlParams, {
      language,
    });

  test.each([
    ["Demo", { year: 2007, q: "x" }, "/demo/2007?q=x"],
    ["demo", null, "/demo"],
    ["Demo", { year: 0, month: "01", title: "in/out?" }, "/demo/0/01/in%2Fout%3F"],
    ["Demo", { month: 1 }, "/demo?month=1"],
    [
      "Demo",
      { year: undefined, a: null, b: false, c: [1, "&", undefined], d: 2n },
      "/demo?b=false&c=1&c=%26&d=2",
    ],
    ["Tag", { id: 3 }, "/tags/3"],
    ["Tag", { name: "\ud800" }, "/tags/%EF%BF%BD"],
    ["Tag", { name: "new" }, "/?cmd=Tag&name=new"],
    ["Page", { page: "de" }, "/en/de"],
    ["Page", { page: "index.php" }, "/?cmd=Page&page=index.php"],
    ["Sharp", {}, "/c%23"],
    ["Home", { page: 2 }, "/?page=2"],
    ["Bare", { cmd: "Other", a: 1 }, "/?cmd=Bare&a=1"],
    ["/my site.css?a=1#top", { v: 2 }, "/my%20site.css?a=1&v=2#top"],
    ["//other.example", {}, "/other.example"],
  ])("%s with %p is %s", (target, params, expected) => {
    expect(url(target, params)).toBe(expected);
  });

  test.each([
    ["Demo", { year: "x" }, "{year} fit none of [/demo/*] (int year, int month, mixed title)"],
    ["Demo", { year: -1 }, "fit none"],
    ["Demo", { month: "May" }, "fit none"],
    ["Tag", {}, "fit none of [/tags/:id] (int id), [/tags/:name] (mixed name)"],
    ["Tag", { name: ".." }, '"name" cannot be ".."'],
    ["Tag", { name: "." }, '"name" cannot be "."'],
    ["Home", { task: Promise.resolve(1) }, '"task" must be text, a number'],
    ["Home", { task: { find: () => 1 } }, '"task[find]" must be text, a number'],
    ["Tag", { name: { first: "a" } }, "fit none"],
    ["Demo", { month: { of: "May" } }, "fit none"],
    ["Part", {}, "it is internal and has no route"],
    ["Dmeo", {}, 'Did you mean "Demo"?'],
    ["site.css", {}, 'A path starts with "/"'],
  ])("%s with %j throws", (target, params, message) => {
    expect(() => url(target, params)).toThrow(message);
  });

  test("switches to a language of the settings", () => {
    expect([url("Home", null, "DE"), url("Bare", {}, "de")]).toEqual(["/de/", "/de/?cmd=Bare"]);
    expect(() => url("Home", {}, "fr")).toThrow('"fr" is not in the languages setting');
  });
});

test(
  "what is known of a route at the start agrees with matching each of its paths",
  () => {
    const value = fc.constantFrom("a", "b", "7", "8", "x", "é", "e\u0301", "index.php", "");
    const params = fc.dictionary(fc.constantFrom("p0", "p1", "p2", "p3", "p4"), value, {
      minKeys: 3,
    });
    const seen = new Set<boolean>();
    fc.assert(
      fc.property(sections, params, (plans, values) => {
        const router = new Router(routesOf(plans), undefined);
        for (const route of router.routes) {
          const filler = new RouteFiller(route, router);
          const path = filler.fill(values);
          const match = path && router.match(parseAddress(`/${path.text}`, "", []).segments);
          if (!path || match?.frontDoor) continue;
          seen.add(filler.answers(path));
          expect(filler.answers(path)).toBe(match?.route === route);
        }
      }),
      fuzz,
    );
    expect(seen.size).toBe(2);
  },
  fuzzTimeout,
);

test(
  "a URL leads back to its command and parameters",
  () => {
    const reserved = fc.constantFrom(..."/?#%&=+ .;:\\*[]'\"<\t\né🙂");
    const value = fc.oneof(
      fc.nat().map(String),
      fc.constantFrom("a", "b", "7", "007", "de", "index.php", "%2F", "e\u0301"),
      fc.string({ unit: reserved, minLength: 1, maxLength: 4 }),
      fc.string({ unit: "binary", minLength: 1, maxLength: 4 }),
    );
    const name = fc.constantFrom("p0", "p1", "p2", "p3", "q", "ü &=");
    const context = fc.record({
      basePath: fc.constantFrom("", "/my%20app"),
      prefix: fc.constantFrom(undefined, "de"),
      language: fc.constant("en"),
    });
    let built = 0;
    fc.assert(
      fc.property(
        sections,
        fc.dictionary(name, value, { size: "large", maxKeys: 6 }),
        context,
        (plans, params, here) => {
          const router = new Router(routesOf(plans, 3), "C2");
          const urls = builderFor(router, ["C0", "C1", "C2"]);
          for (const command of ["C0", "C1", "C2"]) {
            let url: URL;
            try {
              url = new URL(urls.build(here, command, params), "http://app.test");
            } catch (error) {
              expect(error).toMatchObject({ code: "QF_NO_URL" });
              continue;
            }
            built++;
            const address = parseAddress(url.pathname, here.basePath, languages);
            const match = router.match(address.segments)!;
            const { cmd, ...query } = Object.fromEntries(url.searchParams);
            const all = {
              ...query,
              ...Object.fromEntries(pathParameters(match, address.segments) ?? []),
            };
            expect([address.fault, match.frontDoor && cmd ? cmd : match.command]).toEqual([
              undefined,
              command,
            ]);
            expect(all).toEqual({ ...params });
            expect(router.admits(command, (key) => all[key])).toBe(true);
            if (here.prefix) expect(address.prefix).toBe(here.prefix);
          }
        },
      ),
      fuzz,
    );
    expect(built).toBeGreaterThan(fuzz.numRuns);
  },
  fuzzTimeout,
);
