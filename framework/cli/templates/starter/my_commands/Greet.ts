import { Command, type RequestHelper, type Status } from "qframe";
import { z } from "zod";

const Visitor = z.object({
  name: z.string().trim().min(1, "Enter your name.").max(60, "Use 60 characters or fewer."),
});

export class Greet extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    // Until a valid form is sent, the command ends here and its view shows the form.
    const { data } = await request.requireForm(Visitor);
    request.setMessage(`Hello, ${data.name}!`);
    return Command.CMD_SUCCESS;
  }
}
