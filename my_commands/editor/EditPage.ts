import { Command, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { PageFacade, pageWasDeleted } from "../../facade/PageFacade";
import { normalisePath } from "../../facade/pagePaths";
import { line, lines } from "../fields";
import { notSaved } from "../notSaved";
import { expandLists } from "../pages/expandLists";
import { EditorCommand } from "./EditorCommand";

const PageForm = z.object({
  title: line("Give the page a title."),
  path: line("Give the page an address, such as /news.").overwrite(normalisePath),
  content: lines().default(""),
  signedInOnly: z.boolean(),
  preview: z.boolean(),
});

/** Previews and saves a page: a new one, or the one with this `id`. A new path moves it. */
export class EditPage extends EditorCommand {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const pages = request.getService(PageFacade);
    const id = request.getInt("id");
    request.saveVar("id", id);
    // A form that was sent needs no stored page, and so comes back even if the database is down.
    const needsPage = id !== undefined && request.getMethod() !== "POST";
    const stored = needsPage ? await pages.getPage(id) : undefined;
    if (needsPage && !stored) return Command.CMD_NOT_FOUND;

    const form = await request.readForm(PageForm, stored);
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    if (!form.valid) return Command.CMD_ERROR;
    const { preview, ...page } = { id, ...form.data };
    try {
      const fault = await (preview ? pages.findFault(page) : pages.setPage(page));
      // Without an id, the form comes back as that of a new page.
      if (fault === pageWasDeleted) request.saveVar("id", undefined);
      if (fault) {
        form.addError("path", fault);
        return Command.CMD_ERROR;
      }
    } catch (error) {
      return notSaved(request, form, error);
    }
    if (preview) {
      request.saveVar("preview", await expandLists(request, page.content));
      return "previewed";
    }
    request.setMessage("Page saved");
    return Command.CMD_SUCCESS;
  }
}
