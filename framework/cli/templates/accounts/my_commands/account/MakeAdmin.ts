import { Command, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { Users } from "../../facade/Users";
import { email } from "./fields";

const Flags = z.object({ email });

/** A script: register, then run `npx qframe run MakeAdmin --email ada@example.com`. */
export class MakeAdmin extends Command {
  static override methods = ["CLI"];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data, addError } = await request.requireForm(Flags);
    const users = request.getService(Users);
    const user = await users.find({ email: data.email });
    if (!user) {
      addError("email", "No account has this address. Register it first.");
      return Command.CMD_ERROR;
    }
    await users.makeAdmin(user);
    const caution = user.confirmed ? "" : " The address is unconfirmed: check who registered it.";
    request.setMessage(`${user.email} is an admin.${caution}`);
    return Command.CMD_SUCCESS;
  }
}
