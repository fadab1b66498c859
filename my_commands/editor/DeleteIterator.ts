import { Command, type RequestHelper, type Status } from "qframe";
import { DataIterators } from "qframe/iterators";
import { Confirmation } from "../fields";
import { pagesShowing } from "../pages/references";

/** Asks whether to delete the iterator that `list` names, and does so. */
export class DeleteIterator extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const iterators = request.getService(DataIterators);
    const iterator = await iterators.find(request.getParam("list") ?? "");
    if (!iterator) {
      if (request.getMethod() !== "POST") return Command.CMD_NOT_FOUND;
      request.setMessage("That iterator has been deleted already", "warning");
      return Command.CMD_SUCCESS;
    }
    request.saveVar("list", iterator.name);
    request.saveVar("shownOn", await pagesShowing(request, iterator.name));

    await request.requireForm(Confirmation);
    await iterators.remove(iterator.name);
    request.setMessage("Iterator deleted");
    return Command.CMD_SUCCESS;
  }
}
