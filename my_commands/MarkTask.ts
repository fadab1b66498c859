import { Command, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";

/** Marks a task done, or open with `done=0`. It is no toggle, so a double click does no harm. */
export class MarkTask extends Command {
  static override methods = ["POST"];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const id = request.requireInt("id");
    const done = request.getParam("done") !== "0";
    try {
      if (!(await request.getService(TaskFacade).setDone(id, done))) return Command.CMD_NOT_FOUND;
    } catch (err) {
      request.log.error({ err }, "The task was not marked");
      return Command.CMD_ERROR;
    }
    request.setMessage(done ? "Task done" : "Task reopened");
    return Command.CMD_SUCCESS;
  }
}
