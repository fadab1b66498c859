import type { Command } from "../command/Command";
import type { CommandEntry } from "../command/CommandTable";
import { HttpError } from "../errors";
import type { RequestState } from "../request/RequestState";
import { pathParameters, type Match } from "../routing/Router";
import { firstToTake } from "../rules/methods";
import type { Wiring } from "./wire";

/** The primary command of a request, or the `HttpError` that says why it has none. */
export function chooseCommand(match: Match, state: RequestState, wiring: Wiring): Command {
  const { parameters, trail, http } = state;
  const candidates = candidatesFor(match, parameters.last("cmd"), wiring);
  const answering = firstToTake(candidates, http.method);
  const entry = answering ?? candidates[0];
  if (!entry) throw new HttpError(404);

  parameters.path = pathParameters(match, state.address.segments);
  const admitted = wiring.router.admits(
    entry.name,
    (name) => parameters.last(name),
    (name) => parameters.allUnder(name),
  );
  if (!admitted) throw new HttpError(404);
  trail.choose(entry.name);
  if (!answering) {
    const allowed = new Set(candidates.flatMap(({ methods }) => methods));
    throw new HttpError(405, "", ["allow", [...allowed].join(", ")]);
  }

  const command = wiring.commands.make(entry);
  trail.choose(entry.name, command);
  return command;
}

/** The methods that the commands at a path take, or nothing if it leads to none. */
export function methodsAt(
  segments: readonly string[],
  cmd: string | undefined,
  wiring: Wiring,
): string[] | undefined {
  const match = wiring.router.match(segments);
  const candidates = match ? candidatesFor(match, match.frontDoor ? cmd : undefined, wiring) : [];
  return candidates.length > 0 ? candidates.flatMap(({ methods }) => methods) : undefined;
}

/** The commands that may answer. At the front door `cmd` chooses; elsewhere it must be one of the route's. */
function candidatesFor(
  match: Match,
  cmd: string | undefined,
  { commands }: Wiring,
): CommandEntry[] {
  const named = cmd ? commands.get(cmd) : undefined;
  if (cmd && match.frontDoor) return named && !named.internal ? [named] : [];
  const listed = match.commands.map((name) => commands.get(name)!);
  if (!cmd || (named && listed.includes(named))) return listed;
  throw new HttpError(400, "The cmd parameter names another command than this address does.");
}
