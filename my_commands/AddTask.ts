import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";
import { notSaved } from "./notSaved";
import { placeInList } from "./placeInList";
import { TaskForm } from "./TaskForm";

/** Shows the form for a new task, and stores what it sends. */
export class AddTask extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    request.saveVar("place", placeInList(request));
    const form = await request.requireForm(TaskForm);
    try {
      const { id, isNew } = await request.getService(TaskFacade).addTask(form.data);
      if (isNew) request.setMessage("Task added");
      else request.setMessage(`This form has already added that task, as task ${id}`, "warning");
      return Command.CMD_SUCCESS;
    } catch (error) {
      return notSaved(request, form, error);
    }
  }
}
