import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";

/** Ends the session. */
export class SignOut extends Command {
  static override methods = ["POST"];
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    await (await request.getSession()).destroy();
    request.setMessage("Signed out");
    return Command.CMD_SUCCESS;
  }
}
