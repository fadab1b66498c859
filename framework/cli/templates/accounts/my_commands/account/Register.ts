import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { signIn } from "../../access";
import { Users } from "../../facade/Users";
import { email, newPassword } from "./fields";
import { isThrottled } from "./limits";
import { mailConfirmationLink } from "./mails";

const Registration = z.object({ email, password: newPassword });

export class Register extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data, addError } = await request.requireForm(Registration);
    if (await isThrottled(request, "register", data.email)) return "throttled";

    const user = await request.getService(Users).add(data.email, data.password);
    if (!user) {
      addError("email", "This address has an account already. Sign in, or reset its password.");
      return Command.CMD_ERROR;
    }
    await signIn(request, user);
    await mailConfirmationLink(request, user, user.email);
    request.setMessage(`Welcome! To confirm your address, open the link sent to ${user.email}.`);
    return Command.CMD_SUCCESS;
  }
}
