import { Command, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";

const pageSize = 25;

/** Lists tasks, newest first, a page at a time. */
export class MyDefault extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const search = request.getParam("q")?.trim() ?? "";
    const show = ["open", "done"].find((state) => state === request.getParam("show"));
    const filter = {
      search,
      done: show === undefined ? undefined : show === "done",
      before: request.getInt("before"),
      after: request.getInt("after"),
    };
    try {
      const { tasks, newer, older } = await request
        .getService(TaskFacade)
        .getPage(filter, pageSize);
      request.saveVar("tasks", tasks);
      request.saveVar("paging", { newer, older });
      request.saveVar("query", { q: search || undefined, show });
      request.saveVar("here", request.getUrl());
      return Command.CMD_SUCCESS;
    } catch (err) {
      request.log.error({ err }, "The tasks were not listed");
      return Command.CMD_ERROR;
    }
  }
}
