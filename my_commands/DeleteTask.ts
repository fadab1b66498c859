import { Command, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";
import { Confirmation } from "./fields";
import { ShowTask } from "./ShowTask";

/** Asks whether to delete a task, and does so when the answer is posted. */
export class DeleteTask extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const loaded = await new ShowTask().execute(request);
    if (loaded !== Command.CMD_SUCCESS) return loaded;
    if (!(await request.readForm(Confirmation)).valid) return Command.CMD_UNPROCESSED;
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
