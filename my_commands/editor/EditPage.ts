import { Command, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import {
  fieldsOfPage,
  PageFacade,
  pageWasDeleted,
  wouldBePublic,
  type PageInput,
} from "../../facade/PageFacade";
import { normalisePath } from "../../facade/pagePaths";
import { EditConflict, withRevision } from "../../facade/revisions";
import { line, lines } from "../fields";
import { notSaved, showConflict } from "../notSaved";
import { expandLists } from "../pages/expandLists";
import { orNothing } from "./orNothing";

const PageForm = z
  .object({
    title: line().default(""),
    path: line()
      .overwrite((path) => path && normalisePath(path))
      .default(""),
    content: lines().default(""),
    signedInOnly: z.boolean(),
    publish: z.boolean(),
    revision: z.string().optional(),
    preview: z.boolean(),
  })
  .refine((form) => form.preview || form.title, {
    path: ["title"],
    error: "Give the page a title.",
  })
  .refine((form) => form.preview || form.path, {
    path: ["path"],
    error: "Give the page an address, such as /news.",
  });

/** Previews and saves a page: a new one, or the one with this `id`. A new path moves it. */
export class EditPage extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const pages = request.getService(PageFacade);
    const id = request.getInt("id");
    // A form that was sent needs no stored page, and so comes back even if the database is down.
    const needsPage = id !== undefined && request.getMethod() !== "POST";
    const stored = needsPage ? await pages.getPage(id) : undefined;
    if (needsPage && !stored) return Command.CMD_NOT_FOUND;
    request.saveVar("id", id);
    request.saveVar("hiddenParent", await orNothing(request, pages.getHiddenParent(id)));

    const form = await request.requireForm(PageForm, stored && withRevision(fieldsOfPage(stored)));
    const { preview, ...page } = { id, ...form.data };
    try {
      const fault = await (preview ? faultOfDraft(pages, page) : pages.setPage(page));
      // Without an id, the form comes back as that of a new page.
      if (fault === pageWasDeleted) request.saveVar("id", undefined);
      if (fault) {
        form.addError(fault === wouldBePublic ? "publish" : "path", fault);
        return Command.CMD_ERROR;
      }
    } catch (error) {
      if (error instanceof EditConflict) return showConflict(request, form, error);
      return notSaved(request, form, error);
    }
    if (preview) {
      const { html, warnings } = await expandLists(request, page.content);
      request.saveVar("preview", html);
      request.saveVar("warnings", warnings);
      return "previewed";
    }
    request.setMessage("Page saved");
    return Command.CMD_SUCCESS;
  }
}

/** A preview needs no address, but one that it has is checked. */
async function faultOfDraft(pages: PageFacade, page: PageInput): Promise<string | undefined> {
  return page.path ? pages.findFault({ ...page, publish: true }) : undefined;
}
