import type { Command } from "../command/Command";
import { HttpError, QframeError } from "../errors";
import type { RequestState } from "../request/RequestState";
import { pathParameters, type Match } from "../routing/Router";
import type { Wiring } from "./wire";

/** The primary command of a request, or the `HttpError` that says why it has none. */
export function chooseCommand(match: Match, state: RequestState, wiring: Wiring): Command {
  const { parameters } = state;
  const cmd = parameters.last("cmd");
  const named = cmd ? wiring.commands.get(cmd) : undefined;
  let entry = match.command === undefined ? undefined : wiring.commands.get(match.command);
  if (cmd && match.frontDoor) entry = named?.internal ? undefined : named;
  else if (cmd && named !== entry) {
    throw new HttpError(400, "The cmd parameter names another command than this address does.");
  }
  if (!entry) throw new HttpError(404);

  parameters.path = pathParameters(match, state.address.segments);
  const admitted = wiring.router.admits(
    entry.name,
    (name) => parameters.last(name),
    (name) => parameters.under(name),
  );
  if (!admitted) throw new HttpError(404);
  state.trail.command = entry.name;
  if (!entry.methods.includes(state.http.method)) {
    throw new HttpError(405, "", ["allow", entry.methods.join(", ")]);
  }

  const command = wiring.factory.getCommand(entry.name);
  if (!(command instanceof entry.class)) {
    const message = `getCommand("${entry.name}") must return a new ${entry.name}, as getCommands() lists it.`;
    throw new QframeError("QF_BAD_COMMAND", message);
  }
  state.trail.primary = command;
  return command;
}
