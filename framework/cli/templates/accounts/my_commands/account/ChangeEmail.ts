import { Command, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { user } from "../../access";
import { Users } from "../../facade/Users";
import { currentPassword, email } from "./fields";
import { forgiveGuesses, isThrottled } from "./limits";
import { mailConfirmationLink } from "./mails";

const Change = z.object({ email, currentPassword });

/** The address changes only once its link is opened, so a typing mistake locks nobody out. */
export class ChangeEmail extends Command {
  static override guards: Guard[] = [user];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data, addError } = await request.requireForm(Change);
    const account = await user.get(request);
    const users = request.getService(Users);
    if (await isThrottled(request, "password", account.email)) return "throttled";
    if (!(await users.authenticate(account.email, data.currentPassword))) {
      addError("currentPassword", "This is not your password.");
      return Command.CMD_ERROR;
    }
    await forgiveGuesses(request, account.email);

    if (await isThrottled(request, "confirm", data.email)) return "throttled";
    if (await users.find({ email: data.email })) {
      addError("email", "This address has an account already.");
      return Command.CMD_ERROR;
    }
    await mailConfirmationLink(request, account, data.email);
    request.setMessage(`To finish the change, open the link sent to ${data.email}.`);
    return Command.CMD_SUCCESS;
  }
}
