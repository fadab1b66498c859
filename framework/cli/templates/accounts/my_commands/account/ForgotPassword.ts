import { setTimeout as sleep } from "node:timers/promises";
import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { Users } from "../../facade/Users";
import { email } from "./fields";
import { isThrottled } from "./limits";
import { mailResetLink } from "./mails";

const Address = z.object({ email });

export class ForgotPassword extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data } = await request.requireForm(Address);
    if (await isThrottled(request, "reset", data.email)) return "throttled";

    // The pause outlasts the work, so that the time does not tell who has an account.
    const pause = sleep(300);
    const user = await request.getService(Users).find({ email: data.email });
    if (user) await mailResetLink(request, user);
    await pause;
    request.setMessage(
      "If that address has an account, a link to reset its password is on its way.",
    );
    return Command.CMD_SUCCESS;
  }
}
