import { Command, type RequestHelper, type Status } from "qframe";
import { PageFacade } from "../../facade/PageFacade";
import { normalisePath } from "../../facade/pagePaths";
import { isSignedIn } from "../editor/guards";
import { expandLists } from "./expandLists";

/** Answers every path that no other route takes, with the page that is stored for it. */
export class ShowPage extends Command {
  static override internal = true;

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const path = normalisePath(request.getPath());
    const trail = await request.getService(PageFacade).getTrail(path);
    // This comes first, so that a stranger cannot tell which pages exist below a hidden one.
    const hidden = trail.some((page) => page.signedInOnly);
    if (hidden && !(await isSignedIn(request))) return "signed-out";

    const page = trail.pop();
    if (page?.path !== path) return Command.CMD_NOT_FOUND;
    request.saveVar("page", page);
    request.saveVar("ancestors", trail);
    request.saveVar("html", await expandLists(request, page.content));
    return Command.CMD_SUCCESS;
  }
}
