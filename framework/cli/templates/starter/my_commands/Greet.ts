import { Command, type RequestHelper, type Status } from "qframe";
import { z } from "zod";

const Visitor = z.object({
  name: z.string().trim().min(1, "Enter your name.").max(60, "Use 60 characters or fewer."),
});

export class Greet extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const form = await request.readForm(Visitor);
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    if (!form.valid) return Command.CMD_ERROR;
    request.setMessage(`Hello, ${form.data.name}!`);
    return Command.CMD_SUCCESS;
  }
}
