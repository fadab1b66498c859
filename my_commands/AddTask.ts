import { Command, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";
import { notSaved } from "./notSaved";
import { TaskForm } from "./TaskForm";

/** Shows the form for a new task, and stores what it sends. */
export class AddTask extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const form = await request.readForm(TaskForm);
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    if (!form.valid) return Command.CMD_ERROR;
    try {
      await request.getService(TaskFacade).setTask(form.data);
    } catch (error) {
      return notSaved(request, form, error);
    }
    request.setMessage("Task added");
    return Command.CMD_SUCCESS;
  }
}
