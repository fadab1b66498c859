import { Command, type RequestHelper, type Status } from "qframe";
import { PageFacade } from "../../facade/PageFacade";
import { Confirmation } from "../fields";
import { EditorCommand } from "./EditorCommand";

/** Asks whether to delete a page, and does so unless that would orphan others. */
export class DeletePage extends EditorCommand {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const pages = request.getService(PageFacade);
    const page = await pages.getPage(request.requireInt("id"));
    if (!page) return Command.CMD_NOT_FOUND;
    request.saveVar("page", page);

    const form = await request.readForm(Confirmation);
    if (!form.valid) return Command.CMD_UNPROCESSED;
    if (!(await pages.deletePage(page.id))) {
      form.addError("", "There are pages below this one. Move or delete them first.");
      return Command.CMD_ERROR;
    }
    request.setMessage("Page deleted");
    return Command.CMD_SUCCESS;
  }
}
