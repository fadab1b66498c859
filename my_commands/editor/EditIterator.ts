import { Command, QframeError, type RequestHelper, type Status } from "qframe";
import { DataIterators } from "qframe/iterators";
import { z } from "zod";
import { line, lines } from "../fields";
import { notSaved } from "../notSaved";
import { EditorCommand } from "./EditorCommand";

const IteratorForm = z.object({
  name: line("Give the iterator a name."),
  query: lines("Enter a query.").min(1, "Enter a query."),
  template: lines("Enter a template.").min(1, "Enter a template."),
  preview: z.boolean(),
});

const fieldAtFault: Partial<Record<QframeError["code"], string>> = {
  QF_ITERATOR_NAME: "name",
  QF_ITERATOR_QUERY: "query",
  QF_ITERATOR_TIMEOUT: "query",
  QF_ITERATOR_ROWS: "query",
  QF_ITERATOR_TEMPLATE: "template",
};

/** Previews and saves an iterator: a new one, or the one that `list` names. */
export class EditIterator extends EditorCommand {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const iterators = request.getService(DataIterators);
    const list = request.getParam("list")?.trim() || undefined;
    request.saveVar("list", list);
    const needsIterator = list !== undefined && request.getMethod() !== "POST";
    const stored = needsIterator ? await iterators.find(list) : undefined;
    if (needsIterator && !stored) return Command.CMD_NOT_FOUND;

    const form = await request.readForm(IteratorForm, stored);
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    if (!form.valid) return Command.CMD_ERROR;
    const { preview, ...iterator } = form.data;
    try {
      if (iterator.name !== list && (await iterators.find(iterator.name))) {
        form.addError("name", "Another iterator has this name.");
        return Command.CMD_ERROR;
      }
      // Also before saving, since only running a query shows that it is too slow or too long.
      request.saveVar("preview", await iterators.preview(iterator));
      if (preview) return "previewed";
      await iterators.save(iterator);
      if (list !== undefined && list !== iterator.name) await iterators.remove(list);
    } catch (error) {
      const field = error instanceof QframeError && fieldAtFault[error.code];
      if (!field) return notSaved(request, form, error);
      form.addError(field, error.message);
      return Command.CMD_ERROR;
    }
    request.setMessage("Iterator saved");
    return Command.CMD_SUCCESS;
  }
}
