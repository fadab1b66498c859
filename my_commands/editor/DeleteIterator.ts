import { Command, type RequestHelper, type Status } from "qframe";
import { DataIterators } from "qframe/iterators";
import { Confirmation } from "../fields";
import { EditorCommand } from "./EditorCommand";

/** Asks whether to delete the iterator that `list` names, and does so. */
export class DeleteIterator extends EditorCommand {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const iterators = request.getService(DataIterators);
    const iterator = await iterators.find(request.getParam("list") ?? "");
    if (!iterator) return Command.CMD_NOT_FOUND;
    request.saveVar("list", iterator.name);

    if (!(await request.readForm(Confirmation)).valid) return Command.CMD_UNPROCESSED;
    await iterators.remove(iterator.name);
    request.setMessage("Iterator deleted");
    return Command.CMD_SUCCESS;
  }
}
