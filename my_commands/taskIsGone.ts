import { Command, type RequestHelper, type Status } from "qframe";

/** The answer to a change of a task that does not exist, as after a double click on Delete. */
export function taskIsGone(request: RequestHelper): Status {
  // The site's own forms send `back`, and were made for a task that did exist.
  if (request.getParam("back") === undefined) return Command.CMD_NOT_FOUND;
  request.setMessage("That task has been deleted already", "warning");
  return "gone";
}
