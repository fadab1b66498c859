import {
  ApplicationResources,
  Command,
  redirect,
  SimpleCommandFactory,
  SimpleDispatcher,
  type CommandFactory,
  type Dispatcher,
} from "qframe";

export default class App extends ApplicationResources {
  private readonly commands = new SimpleCommandFactory();
  private readonly dispatcher = new SimpleDispatcher("views");

  /** Wiring only: tools call this too. Connect to a database in `open()`. */
  init(): void {
    this.commands.addPackage("my_commands");
    this.commands.setDefaultCommand("Home");

    // A command ends with a status. A condition says what answers it; one without a status takes the rest.
    this.dispatcher.addCondition("Home", "home");
    this.dispatcher.addCondition("Greet", "greet");
    this.dispatcher.addCondition("Greet", redirect("Home"), Command.CMD_SUCCESS);
  }

  getCommandFactory(): CommandFactory {
    return this.commands;
  }

  getDispatcher(): Dispatcher {
    return this.dispatcher;
  }
}
