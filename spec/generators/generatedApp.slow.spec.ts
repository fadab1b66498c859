import { openDatabase, type Migration } from "qframe/database";
import { usePackage, type Project } from "../cli/project";
import { describeWithChromium } from "../support/browser";
import { describeEachEngine } from "../support/mariadb";
import { freePort } from "../support/programs";
import { accountSuite } from "./accountSuite";
import { browserSuite } from "./browserSuite";
import { add, newApp, passOwnSpecs, passTypes, weakenHashes } from "./projects";
import { resourceSuite } from "./resourceSuite";
import { password, Site, Visitor } from "./Site";

jest.setTimeout(300_000);
usePackage();

let project: Project;
let printedByBuild: string;

beforeAll(async () => {
  project = await newApp();
  await add(project, "resource Note body:text done:boolean");
  await add(project, "accounts");
  weakenHashes(project);
  const fields = "published:date:optional lent:boolean price:decimal:optional due:datetime";
  await add(project, `resource Book title:string pages:int ${fields} notes:text:optional`);
  await add(project, "resource Tag name:string --shared");
  // The tags' own specs type these values, so they now try a select.
  const choices = '[{ value: "apple", label: "Fruit" }, { value: "Zucchini", label: "Vegetable" }]';
  project.replace("views/tags/fields.ejs", 'type: "text"', `type: "select", choices: ${choices}`);

  await project.succeed("make", "Staff");
  project.replace("my_commands/Staff.ts", "[anyone]", "[confirmed, admin]");
  project.replace(
    "my_commands/Staff.ts",
    "import { anyone,",
    'import { admin, confirmed } from "../access";\nimport {',
  );
  // Each visitor of these specs has an address of their own.
  project.replace("app.ts", "requireGuards: true", 'requireGuards: true, trustProxy: ["loopback"]');
  printedByBuild = await project.succeed("build");
}, 600_000);

test("the app passes tsc, and the build's check has not even a warning", async () => {
  await passTypes(project);
  expect(printedByBuild).toMatch(/^No problems found/);
});

test("the app passes its own specs, which leave its database alone", async () => {
  expect(await passOwnSpecs(project, { DATABASE_URL: "sqlite:data/real.db" })).toBeGreaterThan(25);
  expect(project.has("data")).toBe(false);
});

describeEachEngine("In two processes", (engine) => {
  const site = new Site();
  beforeAll(async () => site.start(project, await engine.createDatabase()));
  afterAll(() => site.stop());

  describe("accounts", () => accountSuite(site, () => project));
  describe("resources", () => resourceSuite(site));

  test("each migration can be undone", async () => {
    const { migrations } = require(project.path("dist/migrations"));
    const db = await openDatabase(await engine.createDatabase());
    try {
      const steps = Object.values<Required<Migration>>(migrations);
      for (const step of steps) await step.up(db);
      expect(await db.introspection.getTables()).toHaveLength(6);
      for (const step of steps.reverse()) await step.down(db);
      expect(await db.introspection.getTables()).toEqual([]);
    } finally {
      await db.destroy();
    }
  });
});

describeWithChromium("In Chromium", (newPage) => {
  const site = new Site();
  beforeAll(() => site.start(project, `sqlite:${project.path("data/browser.db")}`));
  afterAll(() => site.stop());
  browserSuite(site, newPage);
});

describe("without a mail server that answers", () => {
  async function register(tool: "dev" | "start", printed: RegExp, env = {}) {
    const server = await project.serve(tool, { DATABASE_URL: "sqlite::memory:", ...env });
    try {
      const fields = { email: "ada@example.com", password };
      expect((await new Visitor([server]).post("/register", fields)).status).toBe(303);
      await server.prints(printed);
      return { url: server.url, log: server.output.stdout + server.output.stderr };
    } finally {
      await server.stop();
    }
  }

  test("dev shows the mail, with a link to its own address", async () => {
    const { url, log } = await register("dev", /token=\w{64}/);
    expect(log).toContain(`\n${url}/account/confirm?token=`);
  });

  test("production says that mail is off, and keeps the link out of the log", async () => {
    expect((await register("start", /Mail is off/)).log).not.toMatch(/token|\w{64}/);
  });

  test("a mail that fails is logged, and the page does not fail", async () => {
    const SMTP_URL = `smtp://user:hush-hush@127.0.0.1:${await freePort()}`;
    const { log } = await register("start", /was not sent/, { SMTP_URL });
    expect(log).not.toMatch(/token=|hush-hush/);
  });
});
