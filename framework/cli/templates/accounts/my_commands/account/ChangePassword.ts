import { Command, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { signIn, user } from "../../access";
import { Users } from "../../facade/Users";
import { currentPassword, newPassword } from "./fields";
import { forgiveGuesses, isThrottled } from "./limits";
import { mailPasswordChanged } from "./mails";

const Change = z.object({ currentPassword, password: newPassword });

export class ChangePassword extends Command {
  static override guards: Guard[] = [user];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data, addError } = await request.requireForm(Change);
    const account = await user.get(request);
    if (await isThrottled(request, "password", account.email)) return "throttled";

    const users = request.getService(Users);
    const known = await users.authenticate(account.email, data.currentPassword);
    const changed = known && (await users.setPassword(account, data.password));
    if (!changed) {
      addError("currentPassword", "This is not your password.");
      return Command.CMD_ERROR;
    }
    await forgiveGuesses(request, changed.email);
    // The new password has ended every sign-in, and this browser gets a new one.
    await signIn(request, changed);
    await mailPasswordChanged(request, changed);
    request.setMessage("Your password is changed, and you are signed out everywhere else.");
    return Command.CMD_SUCCESS;
  }
}
