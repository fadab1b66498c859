import { anyone, Command, provide, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { Tokens } from "../../facade/Tokens";
import { Users } from "../../facade/Users";
import { newPassword } from "./fields";
import { forgiveGuesses } from "./limits";
import { mailPasswordChanged } from "./mails";

const Choice = z.object({ password: newPassword });

/** The user whom the link was mailed to, if that address is still theirs. */
const recipient = provide(async (request) => {
  const link = await request.getService(Tokens).find("reset", request.getParam("token"));
  return link && link.recipient === link.user.email ? link.user : undefined;
}, "dead-link");

export class ResetPassword extends Command {
  static override guards: Guard[] = [anyone, recipient];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data } = await request.requireForm(Choice);
    const users = request.getService(Users);
    const user = await users.setPassword(await recipient.get(request), data.password);
    if (!user) return "dead-link";

    // The link came by mail, so it has also shown that the address is theirs.
    if (!user.confirmed) await users.confirm(user, user.email);
    await request.getService(Tokens).revokeOld(user);
    await forgiveGuesses(request, user.email);
    await mailPasswordChanged(request, user);
    request.setMessage("Your password is changed. Sign in with the new one.");
    return Command.CMD_SUCCESS;
  }
}
