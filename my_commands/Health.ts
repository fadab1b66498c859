import { Command, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";

/** Tells a load balancer whether this process can reach its database. */
export class Health extends Command {
  static override methods = ["GET"];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    request.setHeader("cache-control", "no-store");
    try {
      await request.getService(TaskFacade).getTasks({}, 1);
      request.saveVar("healthy", true);
      return Command.CMD_SUCCESS;
    } catch (err) {
      request.log.error({ err }, "The health check failed");
      request.saveVar("healthy", false);
      request.setHttpStatus(503);
      return Command.CMD_ERROR;
    }
  }
}
