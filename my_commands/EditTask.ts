import { Command, type RequestHelper, type Status } from "qframe";
import { TaskFacade, type Task } from "../facade/TaskFacade";
import { notSaved } from "./notSaved";
import { ShowTask } from "./ShowTask";
import { TaskForm } from "./TaskForm";

/** Changes a task's text. */
export class EditTask extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const id = request.requireInt("id");
    request.saveVar("id", id);
    const loaded = await new ShowTask().execute(request);

    // A form that was sent goes on even if the task did not load, so that its text is not lost.
    const form = await request.readForm(TaskForm, request.getVar<Task>("task"));
    if (!form.submitted && loaded === Command.CMD_NOT_FOUND) return Command.CMD_NOT_FOUND;
    if (!form.submitted && loaded === Command.CMD_ERROR) return "not-loaded";
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    if (!form.valid) return Command.CMD_ERROR;
    try {
      const saved = await request.getService(TaskFacade).setTask({ id, ...form.data });
      if (saved === undefined) {
        form.addError("", "Someone has deleted this task. Add it again to keep your text.");
        return "deleted";
      }
    } catch (error) {
      return notSaved(request, form, error);
    }
    request.setMessage("Task saved");
    return Command.CMD_SUCCESS;
  }
}
