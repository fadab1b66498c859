import { cpSync, existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { usePackage } from "../cli/project";
import { blocksOf, readPage } from "../support/manual";
import { describeWithTools } from "../support/tools";
import { checkout, runFolder, tarball } from "./packed";
import { SetUp } from "./SetUp";

jest.setTimeout(600_000);

const start = "node node_modules/qframe/lib/cli/main.js start";
const page = "From SQLite";

/** A line of the manual's install commands, with the package's place filled in. */
function fromManual(begin: string, place: string) {
  const lines = blocksOf("docs/cli.md").flatMap(({ code }) => code.split("\n"));
  const line = lines.find((one) => one.startsWith(begin))!.replace(/ +#.*/, "");
  return line.replace(/\/path\/to\/\S+/, place);
}

/** Builds for a server, and moves that folder away from all that it was made from. */
async function deployed(app: SetUp, exec: string) {
  const output = await app.type(`${exec} qframe build --deploy release`);
  const server = new SetUp();
  renameSync(app.path("release"), server.root);
  return { server, megabytes: Number(/\(([\d.]+) MB\)/.exec(output)![1]) };
}

describeWithTools("set-ups", () => {
  usePackage();

  test.each([
    ["pnpm", "pnpm add"],
    ["yarn", "yarn add"],
  ])(
    "%s gets from an empty folder to a page from SQLite, also when deployed",
    async (name, add) => {
      const app = new SetUp();
      if (name === "yarn") await app.type("yarn init");
      await app.type(fromManual(add, tarball));
      if (name === "yarn") {
        app.write({ "app.js": "" });
        expect((await app.attempt("yarn qframe check")).output).toContain(
          "nodeLinker: node-modules",
        );
        app.remove("app.js");
      }
      expect(await app.type(`${name} qframe init`)).toContain(`Next:\n  ${name} install\n`);
      await app.type(`${name} install`);
      app.addNotes();
      expect(await app.type(`${name} test`)).toMatch(/pass 2\n/);
      const { server } = await deployed(app, name);
      expect(await app.pageFrom(start)).toBe(page);
      expect(await server.pageFrom("node_modules/.bin/qframe start")).toBe(page);
    },
  );

  describe("npm 12 with a git URL", () => {
    let app: SetUp;
    beforeAll(async () => {
      const repository = new SetUp();
      const filter = (path: string) =>
        !/^.(node_modules|lib|.*\.tgz)$/.test(path.slice(copy.length));
      const copy = join(runFolder, "copy");
      cpSync(copy, repository.root, { recursive: true, filter });
      cpSync(join(checkout, "package-lock.json"), repository.path("package-lock.json"));
      // npm installs these too before it builds from git, which would take minutes.
      const packageJson = { ...JSON.parse(repository.read("package.json")), devDependencies: {} };
      repository.write({ "package.json": JSON.stringify(packageJson) });
      await repository.type("git init");
      await repository.type("git add .");
      await repository.type("git -c user.name=spec -c user.email=spec@example.com commit -m Copy");

      app = new SetUp();
      expect(await app.type("npm --version")).toMatch(/^12\./m);
      const [, install] = /`(npm install [^`]*git\+)</.exec(readPage("README.md"))!;
      await app.type(`${install}file://${repository.root}`);
      await app.type("npx qframe init");
      app.addNotes();
    });

    test("gets to a page from SQLite with no install script", async () => {
      expect(app.has("node_modules/better-sqlite3/build/Release")).toBe(false);
      expect(await app.type("npm config get allow-git")).toMatch(/^root$/m);
      expect(await app.type("npm test")).toMatch(/pass 2\n/);
      const { server, megabytes } = await deployed(app, "npx");
      expect(await app.pageFrom(start)).toBe(page);
      expect(await server.pageFrom(start)).toBe(page);
      expect(await server.type("node_modules/.bin/qframe migrate --status")).toContain("001");

      const packages = readdirSync(server.path("node_modules"));
      expect(packages.filter((name) => /typescript|ts-morph|tsx|esbuild|viz/.test(name))).toEqual(
        [],
      );
      expect(megabytes).toBeLessThan(20);

      // Node's own SQLite opens the same file.
      server.remove("node_modules/better-sqlite3");
      expect(await server.pageFrom(start)).toBe(page);
    });
  });

  describe("npm 12 with the app's own tools and libraries", () => {
    let app: SetUp;
    beforeAll(async () => {
      app = new SetUp();
      // No zod is newer than qframe's own yet. An older one gives the same two copies.
      const own = "better-sqlite3@13 kysely@0.29 zod@4.2 vitest@5";
      await app.type(`npm install ${own}`, tarball);
      await app.type("npx qframe init");
      app.addNotes();
    });

    test("better-sqlite3 13 and a second zod serve a page and a form", async () => {
      expect(existsSync(app.path("node_modules/qframe/node_modules/zod"))).toBe(true);
      expect(await app.type("npm test")).toMatch(/pass 2\n/);
      await app.type("npm run build");
      expect(await app.pageFrom(start.replace("node", "node --no-experimental-sqlite"))).toBe(page);
    });

    test("Vitest runs the app, and its mocks reach the commands", async () => {
      const spec = (mock: string, text: string) => `import { expect, test, vi } from "vitest";
import { createTestClient } from "qframe/testing";
import App from "../app";
${mock}
test("notes", async () => {
  const client = await createTestClient(new App());
  expect((await client.get("/?cmd=Notes")).text).toBe("${text}");
  await client.close();
});`;
      const mock = `vi.mock("../facade/NoteFacade", async (original) => ({
  ...(await original<object>()),
  NoteFacade: class { first = () => "Mocked" },
}));`;
      app.write({ "test/real.test.ts": spec("", page), "test/mock.test.ts": spec(mock, "Mocked") });
      expect(await app.type("npx vitest run --no-color test/")).toMatch(/Tests +2 passed/);
      app.remove("test");
    });

    test("types from a second Kysely get one message that says what to do", async () => {
      app.replace("facade/NoteFacade.ts", '"qframe/database"', '"kysely"');
      app.replace("facade/NoteFacade.ts", ", type Migration }", " }");
      app.replace(
        "facade/NoteFacade.ts",
        "export interface",
        'import type { Migration } from "kysely/migration";\nexport interface',
      );
      const { code, output } = await app.attempt("npx qframe build");
      expect([code, output]).toEqual([
        1,
        expect.stringMatching(/two copies of Kysely \(0\.28\.\d+ and 0\.29/),
      ]);
      expect(output).not.toContain("error TS");
    });
  });
});
