import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { EditConflict, withRevision } from "../facade/revisions";
import { fieldsOfTask, TaskFacade, type Task } from "../facade/TaskFacade";
import { notSaved, showConflict } from "./notSaved";
import { placeInList } from "./placeInList";
import { ShowTask } from "./ShowTask";
import { TaskForm } from "./TaskForm";

/** Changes a task's text. */
export class EditTask extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const id = request.requireInt("id");
    request.saveVar("id", id);
    request.saveVar("place", placeInList(request));
    // A form that was sent needs no stored task, and so comes back even if the database is down.
    if (request.getMethod() !== "POST") {
      const loaded = await new ShowTask().execute(request);
      if (loaded === Command.CMD_NOT_FOUND) return Command.CMD_NOT_FOUND;
      if (loaded === Command.CMD_ERROR) return "not-loaded";
    }
    const task = request.getVar<Task>("task");
    const form = await request.requireForm(TaskForm, task && withRevision(fieldsOfTask(task)));
    try {
      const saved = await request.getService(TaskFacade).setTask({ id, ...form.data });
      if (saved === undefined) {
        form.addError("", "Someone has deleted this task. Add it again to keep your text.");
        return "deleted";
      }
    } catch (error) {
      if (error instanceof EditConflict) return showConflict(request, form, error);
      return notSaved(request, form, error);
    }
    request.setMessage("Task saved");
    return Command.CMD_SUCCESS;
  }
}
