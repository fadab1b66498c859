import { Command, type RequestHelper, type Status } from "qframe";
import { PageFacade } from "../../facade/PageFacade";
import { Confirmation } from "../fields";
import { pagesLinkingTo } from "../pages/references";

/** Asks whether to delete a page, and does so unless that would orphan others. */
export class DeletePage extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const pages = request.getService(PageFacade);
    const page = await pages.getPage(request.requireInt("id"));
    if (!page) {
      if (request.getMethod() !== "POST") return Command.CMD_NOT_FOUND;
      request.setMessage("That page has been deleted already", "warning");
      return Command.CMD_SUCCESS;
    }
    request.saveVar("page", page);
    request.saveVar("linkedFrom", await pagesLinkingTo(request, page.path));

    const { addError } = await request.requireForm(Confirmation);
    if (!(await pages.deletePage(page.id))) {
      addError("", "There are pages below this one. Move or delete them first.");
      return Command.CMD_ERROR;
    }
    request.setMessage("Page deleted");
    return Command.CMD_SUCCESS;
  }
}
