import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Checker } from "../../framework/analysis";
import { plant } from "./plant";

const command = (name: string, code: string, members = 'static methods = ["POST"];') => ({
  [`commands/${name}.js`]: `const { Command } = require("qframe"); const { sql } = require("qframe/database");
const { Shop } = require("../Shop"); const admin = (request) => request.getHeader("x-admin") === "1";
module.exports = class ${name} extends Command { ${members}
async doExecute(request) { const shop = request.getService(Shop), { db } = shop;\n${code};\nreturn 200; } };`,
});
const guarded = 'static methods = ["POST"]; static guards = [admin];';

// One JavaScript app opens a database in each way, because each app costs a compiler.
const files = {
  "application.ini": "",
  "keep.txt": "kept",
  "sql/1.sql": "create table products (id integer primary key, name text not null)",
  "sql/2.sql": "create table reviews (id integer primary key, text text)",
  "sql/1a.sql":
    "create table stock (a integer references product (id), b integer references products (id), c integer references customers (id))",
  "connect.js": `const { openDatabase } = require("qframe/database");
exports.connect = (name, migrations) => openDatabase(process.env.SHOP_URL ?? "sqlite:" + name, { migrations });`,
  "Shop.js": `class Table {
  constructor(db, name) { this.db = db; this.name = name; }
  find(column) { return this.db.selectFrom(this.name).select(column).execute(); }
}
exports.Shop = class Shop {
  constructor(db) { this.db = db; this.products = new Table(db, "products"); }
  unused() { return this.db.selectFrom("reviews").select("txet").execute(); }
};`,
  "app.js": `const { readdirSync, readFileSync, rmSync } = require("node:fs");
const { ApplicationResources, SimpleCommandFactory, SimpleDispatcher, json } = require("qframe");
const { openDatabase, sql } = require("qframe/database");
const { connect } = require("./connect"); const { Shop } = require("./Shop");
module.exports = class App extends ApplicationResources {
  commands = new SimpleCommandFactory(); dispatcher = new SimpleDispatcher();
  getCommandFactory() { return this.commands; } getDispatcher() { return this.dispatcher; }
  init() { this.commands.addPackage("commands"); this.commands.setDefaultCommand("Slip"); this.dispatcher.addCondition("*", json()); }
  async open() {
    const migrations = {};
    for (const name of readdirSync(__dirname + "/sql")) {
      migrations[name] = { up: (db) => sql.raw(readFileSync(__dirname + "/sql/" + name, "utf8")).execute(db) };
    }
    this.addService(Shop, new Shop(await connect("shop.db", migrations)));
    await openDatabase("mysql://localhost/a", { migrations: { engine: { up: (db) => sql\`create table a (id int) engine = InnoDB\`.execute(db) } } });
    await openDatabase("sqlite:b.db", { migrations: { hangs: { up: () => new Promise(() => {}) } } });
    await openDatabase("sqlite:c.db", { migrations: { tidies: { async up() { await openDatabase("sqlite:own.db"); rmSync("keep.txt"); } } } });
    await openDatabase("sqlite:d.db", { migrations: this.loadMigrations() });
  }
};`,
  ...command("Slip", 'await shop.products.find("nmae")'),
  ...command("Legacy", "await sql`select anything from customers`.execute(db)"),
  ...command(
    "Mysql",
    "await sql`select id from products where id > rand()`.execute(db); await sql`select now()`.execute(db)",
  ),
  ...command("AddReview", 'await db.insertInto("reviews").values({ text: "a" }).execute()'),
  ...command("DeleteReview", 'await db.deleteFrom("reviews").execute()', guarded),
  ...command("AddProduct", 'await db.insertInto("products").values({ name: "a" }).execute()'),
  ...command(
    "CopyProduct",
    "await sql`insert into products (name) select text from reviews`.execute(db)",
    guarded,
  ),
};

let root: string;
let checker: Checker;

beforeAll(async () => {
  const app = plant(undefined, files);
  root = app.root;
  checker = await Checker.open(app.make(), app);
});

const found = (file: string) =>
  checker
    .findings()
    .filter((finding) => finding.file.includes(file))
    .map(({ severity, code, message }) => `${severity} ${code} ${message}`);
const saying = (...parts: string[]) => parts.map((part) => expect.stringMatching(part));

test("migrations from a folder of SQL, through a helper, give the schema of a repository's table", () => {
  expect(found("Slip")).toEqual(saying('error unknown-column .*"nmae" in products.*"name"'));
});

test("a fault in a method that no command calls is a warning", () => {
  expect(found("Shop.js")).toEqual(saying('warning unknown-column .*"txet"'));
});

test("migrations that are for MySQL, hang, write files or need open() give a note each", () => {
  expect(found("app.js").filter((one) => !one.includes("No migrations"))).toEqual(
    saying(
      '^note .*"engine" failed.*syntax error',
      '^note .*"hangs" failed.*did not end',
      '^note .*"tidies" failed',
      "^note .*without calling open",
    ),
  );
});

test("no file of the app is made or lost", () => {
  checker.findings();
  expect(
    ["shop.db", "b.db", "c.db", "own.db"].filter((name) => existsSync(join(root, name))),
  ).toEqual([]);
  expect(readFileSync(join(root, "keep.txt"), "utf8")).toBe("kept");
});

test("a table that no migration makes, and SQL for MySQL, give one note each", () => {
  const opening = found("connect.js").filter((one) => !one.includes("foreign key"));
  expect([...found("Legacy"), ...opening, ...found("Mysql")]).toEqual(
    saying('^note .*do not make "customers"', "^note .*and 1 more seem to be for MySQL"),
  );
});

test("a foreign key with a slip is a warning, and one to a table of unknown origin is none", () => {
  expect(found("connect.js").filter((one) => one.includes("foreign key"))).toEqual(
    saying('^warning unknown-table .*of stock refers to "product".*"products"'),
  );
});

test("a public form is no finding, unless others who add such rows need a guard", () => {
  expect([...found("AddReview"), ...found("AddProduct")]).toEqual(
    saying("missing-guard AddProduct writes products without the guard admin"),
  );
});

test("a command's tables are those that SQLite would open", () => {
  const app = checker.summary();
  expect(app.data().tablesOf(app.commands.get("CopyProduct")!, ["POST"])).toEqual({
    reads: ["reviews"],
    writes: ["products"],
  });
});

test("the schema is kept until a migration changes", () => {
  const scratches = () =>
    checker
      .summary()
      .data()
      .databases.map(({ scratch }) => scratch);
  const before = scratches();
  checker.update("Shop.js", `${files["Shop.js"]}\n`);
  expect(scratches().map((one, index) => one === before[index])).not.toContain(false);

  writeFileSync(join(root, "sql/3.sql"), "alter table products add nmae text");
  checker.update("sql/3.sql");
  expect(found("Slip")).toEqual([]);
});
