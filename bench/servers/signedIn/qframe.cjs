// qframe as built, through its public API, with no setting changed.
const qframe = require("qframe");
const { Tasks } = require("./data.cjs");

const { Command, provide } = qframe;

const user = provide(async (request) => {
  const id = (await request.getSession()).get("userId");
  return id === undefined ? undefined : request.getService(Tasks).findUser(id);
}, "signed-out");

class SignIn extends Command {
  async doExecute(request) {
    const session = await request.getSession();
    session.set("userId", request.requireInt("id"));
    session.set("name", `Visitor ${request.requireInt("id")}`);
    return Command.CMD_SUCCESS;
  }
}

class Greet extends Command {
  async doExecute(request) {
    request.saveVar("name", (await request.getSession()).get("name"));
    return Command.CMD_SUCCESS;
  }
}

class ListTasks extends Command {
  static guards = [user];

  async doExecute(request) {
    const me = await user.get(request);
    request.saveVar("me", me);
    request.saveVar("tasks", await request.getService(Tasks).listFor(me));
    return Command.CMD_SUCCESS;
  }
}

// These two are only linked to.
class ShowTask extends ListTasks {}
class EditTask extends ListTasks {}

class App extends qframe.ApplicationResources {
  commands = new qframe.SimpleCommandFactory();
  dispatcher = new qframe.SimpleDispatcher("views");

  init() {
    for (const each of [SignIn, Greet, ListTasks, ShowTask, EditTask])
      this.commands.addCommand(each);
    this.dispatcher.addCondition(SignIn, qframe.json());
    this.dispatcher.addCondition(Greet, "greet");
    this.dispatcher.addCondition(ListTasks, "tasks");
  }

  async open() {
    if (!process.env.DATABASE_FILE) return;
    const db = await require("qframe/database").openDatabase(`sqlite:${process.env.DATABASE_FILE}`);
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

const settings = { session: { secret: require("node:crypto").randomBytes(32).toString("hex") } };
qframe.Controller.create(new App(), { root: __dirname, settings }).then((controller) =>
  controller.listen(),
);
