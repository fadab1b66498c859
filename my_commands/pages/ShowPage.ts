import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { PageFacade } from "../../facade/PageFacade";
import { normalisePath } from "../../facade/pagePaths";
import { signedIn } from "../access";
import { expandLists } from "./expandLists";

/** Answers every path that no other route takes, with the page that is stored for it. */
export class ShowPage extends Command {
  static override internal = true;
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const path = normalisePath(request.getPath());
    const trail = await request.getService(PageFacade).getTrail(path);
    // This comes first, so that a stranger cannot tell which pages exist below a hidden one.
    if (trail.some((page) => page.signedInOnly)) await signedIn.get(request);

    const page = trail.pop();
    if (page?.path !== path) return Command.CMD_NOT_FOUND;
    request.saveVar("page", page);
    request.saveVar("ancestors", trail);
    const { html, warnings } = await expandLists(request, page.content);
    request.saveVar("html", html);
    if (warnings.length > 0 && (await signedIn.find(request)))
      request.saveVar("warnings", warnings);
    return Command.CMD_SUCCESS;
  }
}
