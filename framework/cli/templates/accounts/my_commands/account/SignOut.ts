import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { signOut } from "../../access";

const Consent = z.object({});

export class SignOut extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    await request.requireForm(Consent);
    await signOut(request);
    request.setMessage("You are signed out.");
    return Command.CMD_SUCCESS;
  }
}
