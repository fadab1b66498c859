import { Command, type RequestHelper, type Status } from "qframe";
import { DataIterators } from "qframe/iterators";
import { PageFacade } from "../../facade/PageFacade";
import { EditorCommand } from "./EditorCommand";

/** Lists all pages and iterators. */
export class ShowEditor extends EditorCommand {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    request.saveVar("pages", await request.getService(PageFacade).getOutline());
    request.saveVar("iterators", await request.getService(DataIterators).list());
    return Command.CMD_SUCCESS;
  }
}
