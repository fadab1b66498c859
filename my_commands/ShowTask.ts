import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";
import { placeInList } from "./placeInList";

/** Loads one task as `task`. `EditTask` and `DeleteTask` execute it too. */
export class ShowTask extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const id = request.requireInt("id");
    try {
      const task = await request.getService(TaskFacade).getTask(id);
      if (!task) return Command.CMD_NOT_FOUND;
      request.saveVar("task", task);
      request.saveVar("place", placeInList(request));
      return Command.CMD_SUCCESS;
    } catch (err) {
      request.log.error({ err }, "The task was not loaded");
      return Command.CMD_ERROR;
    }
  }
}
