import { Command, type Guard, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { EditorPassword } from "../../facade/EditorPassword";
import { GuessLimiter } from "../../facade/GuessLimiter";
import { editorIsOn } from "../access";

const SignInForm = z.object({
  password: z.string("Enter the password.").min(1, "Enter the password."),
});

/** Takes the editors' password, and leads on to `next`. */
export class SignIn extends Command {
  static override guards: Guard[] = [editorIsOn];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    request.saveVar("next", request.getParam("next") ?? "");
    const form = await request.requireForm(SignInForm);

    const limiter = request.getService(GuessLimiter);
    const seconds = await limiter.claim(request.getIp());
    if (seconds > 0) {
      request.setHeader("retry-after", seconds);
      form.addError("password", `Too many wrong guesses. Try again in ${seconds} s.`);
      return "too-many-guesses";
    }
    const password = request.getService(EditorPassword);
    if (!password.matches(form.data.password)) {
      form.addError("password", "That is not the password.");
      return Command.CMD_ERROR;
    }

    await limiter.forget(request.getIp());
    const session = await request.getSession();
    await session.regenerate();
    session.set("editor", password.stamp);
    request.setMessage("Signed in");
    return Command.CMD_SUCCESS;
  }
}
