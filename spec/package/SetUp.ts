import { mkdtempSync } from "node:fs";
import { delimiter, join } from "node:path";
import { Folder } from "../cli/project";
import { tools } from "../support/tools";
import { runFolder } from "./packed";

const env = {
  PATH: [`${tools}/managers/node_modules/.bin`, `${tools}/conda/bin`, process.env.PATH].join(
    delimiter,
  ),
  // A package manager that finds itself on a build server refuses to change a lock file.
  CI: "",
  YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
  npm_config_prefer_offline: "true",
  // Should an install script run after all, SQLite's long compilation fails at once.
  NODE_GYP_FORCE_PYTHON: join(runFolder, "no-python"),
};

/** An empty folder, in which a user types commands with those tools on the path. */
export class SetUp extends Folder {
  constructor() {
    super(mkdtempSync(join(runFolder, "set-up-")));
  }

  /** Runs a line whose words hold no space, and resolves to its exit code and all that it printed. */
  async attempt(line: string, ...more: string[]) {
    const [program, ...args] = line.split(" ");
    const { code, stdout, stderr } = await this.spawn(program!, [...args, ...more], env).ended;
    return { code, output: stdout + stderr };
  }

  async type(line: string, ...more: string[]) {
    const { code, output } = await this.attempt(line, ...more);
    if (code !== 0) throw new Error(`"${line}" gave ${code}:\n${output}`);
    return output;
  }

  /** Starts the server, and resolves to what a GET of the path gave. */
  async pageFrom(line: string, path = "/?cmd=Notes") {
    const [program, ...args] = line.split(" ");
    const server = this.spawn(program!, args, { ...env, PORT: "0" });
    const [url] = await server.prints(/http:\/\/[\w.]+:\d+/);
    const text = await (await fetch(url + path)).text();
    await server.stop();
    return text;
  }

  /** Gives the starter a page from SQLite, by way of a migration and a service. */
  addNotes() {
    this.write({
      "facade/NoteFacade.ts": `import { sql, type Kysely, type Migration } from "qframe/database";
export interface Tables { notes: { text: string } }
export const migrations: Record<string, Migration> = {
  "001": {
    async up(db) {
      await db.schema.createTable("notes").addColumn("text", "text").execute();
      await sql\`insert into notes values ('From SQLite')\`.execute(db);
    },
  },
};
export class NoteFacade {
  constructor(private readonly db: Kysely<Tables>) {}
  async first() {
    return (await this.db.selectFrom("notes").select("text").executeTakeFirstOrThrow()).text;
  }
}`,
      "my_commands/Notes.ts": `import { Command, type RequestHelper } from "qframe";
import { NoteFacade } from "../facade/NoteFacade";
export class Notes extends Command {
  protected async doExecute(request: RequestHelper) {
    request.saveVar("text", await request.getService(NoteFacade).first());
    return Command.CMD_SUCCESS;
  }
}`,
      "views/notes.ejs": "<%= text %>",
      "app.ts": `import { openDatabase } from "qframe/database";
import { migrations, NoteFacade, type Tables } from "./facade/NoteFacade";
${this.read("app.ts")}`,
    });
    this.replace(
      "app.ts",
      "  init(): void {",
      `  override async open() {
    const db = await openDatabase<Tables>("sqlite:data/notes.db", { migrations });
    this.onClose(() => db.destroy());
    this.addService(NoteFacade, new NoteFacade(db));
  }

  init(): void {
    this.dispatcher.addCondition("Notes", "notes");`,
    );
  }
}
