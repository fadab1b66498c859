import { Command, type Guard, type RequestHelper, type Status } from "qframe";
import { user } from "../../access";

export class MyAccount extends Command {
  static override methods = ["GET"];
  static override guards: Guard[] = [user];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    request.saveVar("account", await user.get(request));
    return Command.CMD_SUCCESS;
  }
}
