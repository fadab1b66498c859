import { Command, type RequestHelper, type Status } from "qframe";

export class Home extends Command {
  protected doExecute(request: RequestHelper): Status {
    request.saveVar("steps", [
      { command: "npx qframe make ShowReport", effect: "adds a page" },
      { command: "npx qframe add accounts", effect: "adds registration and sign-in" },
      { command: "npx qframe add resource Book title:string", effect: "adds a table to edit" },
      { command: "npx qframe check", effect: "finds broken pages, links and forms" },
      { command: "npm test", effect: "runs the specs" },
    ]);
    return Command.CMD_SUCCESS;
  }
}
