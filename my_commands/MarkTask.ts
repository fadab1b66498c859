import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";
import { taskIsGone } from "./taskIsGone";

/** Marks a task done, or open with `done=0`. It is no toggle, so a double click does no harm. */
export class MarkTask extends Command {
  static override methods = ["POST"];
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const facade = request.getService(TaskFacade);
    const id = request.requireInt("id");
    const done = request.getParam("done") !== "0";
    try {
      const task = await facade.getTask(id);
      if (!task || !(await facade.setDone(id, done))) return taskIsGone(request);
      const summary = task.summary.trim() || "(no summary)";
      request.setMessage(`${done ? "Task done" : "Task reopened"}: ${summary}`);
      return Command.CMD_SUCCESS;
    } catch (err) {
      request.log.error({ err }, "The task was not marked");
      return Command.CMD_ERROR;
    }
  }
}
