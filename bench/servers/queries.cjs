// The build in BUILD, with the database in DATABASE_URL if there is one.
const { createRequire } = require("node:module");
const { join } = require("node:path");

const load = createRequire(join(process.env.BUILD, "package.json"));
const qframe = load("qframe");
let db, sql;

const works = {
  none: async () => 0,
  read: () => db.selectFrom("tasks").selectAll().orderBy("id").execute(),
  sleep: () => sql`do sleep(0.05)`.execute(db).then(() => 0),
};

class Work extends qframe.Command {
  async doExecute(request) {
    request.saveVar("result", await works[request.getParam("work")]());
    return qframe.Command.CMD_SUCCESS;
  }
}

class App extends qframe.ApplicationResources {
  commands = new qframe.SimpleCommandFactory();
  dispatcher = new qframe.SimpleDispatcher("views");

  init() {
    const quiet = () => {};
    this.configure({
      limits: { commandMs: Number(process.env.COMMAND_MS ?? 30_000) },
      logger: { debug: quiet, info: quiet, warn: quiet, error: quiet },
    });
    this.commands.addCommand(Work);
    this.commands.setDefaultCommand(Work);
    this.dispatcher.addCondition("Work", qframe.json("result"));
  }

  async open() {
    const dsn = process.env.DATABASE_URL;
    if (!dsn) return;
    ({ sql } = load("qframe/database"));
    db = await load("qframe/database").openDatabase(dsn);
    if (dsn.startsWith("mysql")) return;
    await sql`create table tasks (id integer primary key, person, summary, description)`.execute(
      db,
    );
    await db.insertInto("tasks").values(require("./work.cjs").makeTasks(12)).execute();
  }

  getCommandFactory() {
    return this.commands;
  }

  getDispatcher() {
    return this.dispatcher;
  }
}

qframe.Controller.create(new App(), { root: __dirname }).then((controller) => controller.listen());
