import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { PageFacade } from "../../facade/PageFacade";
import { signedIn } from "../access";

/** Lists the pages that this visitor may see. */
export class ListPages extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const outline = await request.getService(PageFacade).getOutline();
    const seesAll = await signedIn.find(request);
    const pages = outline.filter((page) => seesAll || !page.hidden);
    request.saveVar("pages", pages);
    return Command.CMD_SUCCESS;
  }
}
