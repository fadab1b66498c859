import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { signIn } from "../../access";
import { Users } from "../../facade/Users";
import { currentPassword, email } from "./fields";
import { forgiveGuesses, isThrottled } from "./limits";

const Credentials = z.object({ email, password: currentPassword });

export class SignIn extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data, addError } = await request.requireForm(Credentials);
    if (await isThrottled(request, "password", data.email)) return "throttled";

    const user = await request.getService(Users).authenticate(data.email, data.password);
    if (!user) {
      request.log.warn({ ip: request.getIp() }, "A sign-in failed.");
      addError("", "The email address or the password is wrong.");
      return Command.CMD_ERROR;
    }
    await forgiveGuesses(request, user.email);
    await signIn(request, user);
    return Command.CMD_SUCCESS;
  }
}
