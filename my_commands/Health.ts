import { setTimeout as sleep } from "node:timers/promises";
import { anyone, Command, type Guard, type RequestHelper, type Status } from "qframe";
import { TaskFacade } from "../facade/TaskFacade";

/** A frozen database keeps its connections open, so only the time tells that it has failed. */
const patienceMs = 1500;

async function giveUp(): Promise<never> {
  await sleep(patienceMs, undefined, { ref: false });
  throw new Error(`The database did not answer within ${patienceMs} ms.`);
}

/** Tells a load balancer whether this process can reach its database. */
export class Health extends Command {
  static override methods = ["GET"];
  static override guards: Guard[] = [anyone];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    request.setHeader("cache-control", "no-store");
    try {
      await Promise.race([request.getService(TaskFacade).getTasks({}, 1), giveUp()]);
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
