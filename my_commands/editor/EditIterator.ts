import { Command, QframeError, type RequestHelper, type Status } from "qframe";
import { DataIterators } from "qframe/iterators";
import { z } from "zod";
import { EditConflict, withRevision } from "../../facade/revisions";
import { saveIterator } from "../../facade/saveIterator";
import { code, line } from "../fields";
import { notSaved, showConflict } from "../notSaved";
import { pagesShowing } from "../pages/references";
import { orNothing } from "./orNothing";
import { strayColumns } from "./strayColumns";

const IteratorForm = z
  .object({
    name: line().default(""),
    query: code("Enter a query.").min(1, "Enter a query."),
    template: code("Enter a template.").min(1, "Enter a template."),
    revision: z.string().optional(),
    preview: z.boolean(),
  })
  .refine((form) => form.preview || form.name, {
    path: ["name"],
    error: "Give the iterator a name.",
  });

const fieldAtFault: Partial<Record<QframeError["code"], string>> = {
  QF_ITERATOR_NAME: "name",
  QF_ITERATOR_QUERY: "query",
  QF_ITERATOR_TIMEOUT: "query",
  QF_ITERATOR_ROWS: "query",
  QF_ITERATOR_TEMPLATE: "template",
};

/** Previews and saves an iterator: a new one, or the one that `list` names. */
export class EditIterator extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const iterators = request.getService(DataIterators);
    const list = request.getParam("list")?.trim() || undefined;
    const needsIterator = list !== undefined && request.getMethod() !== "POST";
    const stored = needsIterator ? await iterators.find(list) : undefined;
    if (needsIterator && !stored) return Command.CMD_NOT_FOUND;
    request.saveVar("list", list);
    request.saveVar("shownOn", list ? await orNothing(request, pagesShowing(request, list)) : []);
    request.saveVar("tables", await orNothing(request, iterators.listTables()));

    const form = await request.requireForm(IteratorForm, stored && withRevision(stored));
    const { preview, revision, ...iterator } = form.data;
    try {
      // Also before saving, since only running a query shows that it is too slow or too long.
      const html = await iterators.preview(iterator);
      if (preview) {
        request.saveVar("preview", html);
        request.saveVar("warnings", strayColumns(iterator.template));
        return "previewed";
      }
      if (!(await saveIterator(iterators, iterator, list, revision))) {
        form.addError("name", "Another iterator has this name.");
        return Command.CMD_ERROR;
      }
    } catch (error) {
      if (error instanceof EditConflict) return showConflict(request, form, error);
      const field = error instanceof QframeError && fieldAtFault[error.code];
      if (!field) return notSaved(request, form, error);
      form.addError(field, error.message);
      return Command.CMD_ERROR;
    }
    request.setMessage("Iterator saved");
    return Command.CMD_SUCCESS;
  }
}
