import { Command, type Guard, type RequestHelper, type Status } from "qframe";
import { user } from "../../access";
import { isThrottled } from "./limits";
import { mailConfirmationLink } from "./mails";

export class ResendConfirmation extends Command {
  static override guards: Guard[] = [user];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const account = await user.get(request);
    if (account.confirmed) return Command.CMD_SUCCESS;
    if (request.getMethod() !== "POST") return "unconfirmed";
    if (await isThrottled(request, "confirm", account.email)) return "throttled";

    await mailConfirmationLink(request, account, account.email);
    request.setMessage(`A new link is on its way to ${account.email}.`);
    return Command.CMD_SUCCESS;
  }
}
