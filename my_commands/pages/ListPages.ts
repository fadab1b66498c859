import { Command, type RequestHelper, type Status } from "qframe";
import { PageFacade } from "../../facade/PageFacade";
import { isSignedIn } from "../editor/guards";

/** Lists the pages that this visitor may see. */
export class ListPages extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const outline = await request.getService(PageFacade).getOutline();
    const seesAll = await isSignedIn(request);
    const pages = outline.filter((page) => seesAll || !page.hidden);
    request.saveVar("pages", pages);
    return Command.CMD_SUCCESS;
  }
}
