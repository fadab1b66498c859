import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";
import { Confirmation } from "./fields";
import { ShowTask } from "./ShowTask";
import { taskIsGone } from "./taskIsGone";

/** Asks whether to delete a task, and does so when the answer is posted. */
export class DeleteTask extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const loaded = await new ShowTask().execute(request);
    if (loaded === Command.CMD_NOT_FOUND) return taskIsGone(request);
    if (loaded !== Command.CMD_SUCCESS) return loaded;
    await request.requireForm(Confirmation);
    try {
      await request.getService(TaskFacade).deleteTask(request.requireInt("id"));
    } catch (err) {
      request.log.error({ err }, "The task was not deleted");
      return Command.CMD_ERROR;
    }
    request.setMessage("Task deleted");
    return Command.CMD_SUCCESS;
  }
}
