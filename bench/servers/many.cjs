// A qframe app with COUNT commands, each with a typed route and a condition. The last answers /last/:id.
const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const qframe = require("qframe");

const names = Array.from({ length: Number(process.env.COUNT) }, (_, i) => `Page${i}`);
const folder = mkdtempSync(join(tmpdir(), "qframe-bench-"));
const routesFile = join(folder, "application.ini");
const section = (name) =>
  `[/${name === names.at(-1) ? "last" : name}/:id]\ncontroller = ${name}\nparameters = int id\n`;
writeFileSync(routesFile, names.map(section).join(""));

class Page extends qframe.Command {
  doExecute(request) {
    request.saveVar("name", request.getParam("id"));
    return qframe.Command.CMD_SUCCESS;
  }
}

class App extends qframe.ApplicationResources {
  commands = new qframe.SimpleCommandFactory();
  dispatcher = new qframe.SimpleDispatcher("views");

  init() {
    this.configure({ routesFile });
    for (const name of names) {
      this.commands.addCommand(
        Object.defineProperty(class extends Page {}, "name", { value: name }),
      );
      this.dispatcher.addCondition(name, "hello");
    }
  }

  getCommandFactory() {
    return this.commands;
  }

  getDispatcher() {
    return this.dispatcher;
  }
}

qframe.Controller.create(new App(), { root: join(__dirname, "qframe") })
  .then((controller) => controller.listen())
  .finally(() => rmSync(folder, { recursive: true }));
