// qframe as built, through its public API, with no setting changed.
const qframe = require("qframe");
const { Tasks } = require("./Tasks.cjs");

class App extends qframe.ApplicationResources {
  commands = new qframe.SimpleCommandFactory();
  dispatcher = new qframe.SimpleDispatcher("views");

  init() {
    this.commands.addPackage("my_commands");
    this.dispatcher.addCondition("Hello", "hello");
    this.dispatcher.addCondition("ShowList", "list");
    this.dispatcher.addCondition("ShowStored", "list");
    this.dispatcher.addCondition("AddTask", "form");
    this.dispatcher.addCondition(
      "AddTask",
      qframe.redirect("ShowList"),
      qframe.Command.CMD_SUCCESS,
    );
  }

  async open() {
    if (!process.env.DATABASE_URL) return;
    const db = await require("qframe/database").openDatabase(process.env.DATABASE_URL);
    this.onClose(() => db.destroy());
    this.addService(Tasks, new Tasks(db));
  }

  getCommandFactory() {
    return this.commands;
  }

  getDispatcher() {
    return this.dispatcher;
  }
}

qframe.Controller.create(new App(), { root: __dirname }).then((controller) => controller.listen());
