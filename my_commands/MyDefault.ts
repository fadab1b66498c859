import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";
import { placeInList } from "./placeInList";

const pageSize = 25;

/** Lists tasks, newest first, a page at a time. */
export class MyDefault extends Command {
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const facade = request.getService(TaskFacade);
    const place = placeInList(request);
    const { q, show, before, after } = place;
    const which = { search: q, done: show === undefined ? undefined : show === "done" };
    try {
      const page = await facade.getPage({ ...which, before, after }, pageSize);
      const { tasks, newer, older } = page;
      request.saveVar("tasks", tasks);
      request.saveVar("paging", { newer, older, ...(await facade.getPosition(which, page)) });
      request.saveVar("place", place);
      return Command.CMD_SUCCESS;
    } catch (err) {
      request.log.error({ err }, "The tasks were not listed");
      return Command.CMD_ERROR;
    }
  }
}
