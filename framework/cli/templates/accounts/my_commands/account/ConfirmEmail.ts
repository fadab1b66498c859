import { Command, provide, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { user } from "../../access";
import { Tokens } from "../../facade/Tokens";
import { Users } from "../../facade/Users";
import { mailEmailChanged } from "./mails";

const Consent = z.object({});

/**
 * The address that the link confirms. It takes the account's own sign-in, so that someone whose
 * address was registered by a stranger cannot confirm the stranger's account by mistake.
 */
const linkedEmail = provide(async (request) => {
  const account = await user.get(request);
  const link = await request.getService(Tokens).find("confirm", request.getParam("token"));
  return link?.user.id === account.id ? link.recipient : undefined;
}, "dead-link");

export class ConfirmEmail extends Command {
  static override guards: Guard[] = [user, linkedEmail];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const account = await user.get(request);
    const email = await linkedEmail.get(request);
    request.saveVar("email", email);
    // Mail scanners open links, so the link only shows a button.
    await request.requireForm(Consent);

    const tokens = request.getService(Tokens);
    if (!(await tokens.revoke(request.getParam("token")))) return "dead-link";
    if (!(await request.getService(Users).confirm(account, email))) return "dead-link";
    if (email !== account.email) {
      await tokens.revokeOld(account, "reset");
      await mailEmailChanged(request, account.email, email);
    }
    request.setMessage(`${email} is confirmed as your address.`);
    return Command.CMD_SUCCESS;
  }
}
