import { isScript } from "../../rules/methods";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import type { Query } from "../summaries/database/Query";
import {
  asksForVisitor,
  asksMoreThan,
  guardsOf,
  isGuarded,
  isPublicOnPurpose,
} from "./data/access";
import { linkersOf, neighboursOf, refusesByHand } from "./data/access";
import { isBookkeeping, isUpkeep, ownQueriesOf, takesSecret } from "./data/changes";
import { strayRows } from "./data/strayRows";
import type { Rule } from "./Rule";
import { listOf } from "./common/wording";

/** A command's use of one table. `verbs` are those of its writes. */
interface Use {
  readonly command: CommandSummary;
  readonly verbs: ReadonlySet<string>;
}

/** A command lacks the guard that the other writers or readers of its table have. */
export const missingGuard: Rule = {
  code: "missing-guard",
  severity: "warning",
  *check(app) {
    const all = [...app.commands.values()].filter(
      ({ isReachable, methods }) => isReachable && !isScript(methods),
    );
    if (!all.some(isGuarded)) return;
    for (const command of all) yield* strayRows(command, app);
    const told = new Set<CommandSummary>();
    const tables = [...usesByTable(all, app)];
    for (const writing of [true, false]) {
      for (const [table, uses] of tables) {
        const alike = uses.filter(({ verbs }) => verbs.size > 0 === writing);
        for (const use of alike) {
          const { command } = use;
          if (
            told.has(command) ||
            // A walk that gave up has not seen whether the command refuses anybody.
            command.outcomes.length === 0 ||
            isPublicOnPurpose(command) ||
            refusesByHand(command) ||
            takesSecret(command, app)
          )
            continue;
          const peers = peersOf(use, alike, app);
          const others = all.filter((one) => one !== command);
          if (!(isGuarded(command) ? hasLesserGuard : isLeftOpen)(use, peers, others, app))
            continue;
          told.add(command);
          const message = `${command.name} ${writing ? "writes" : "reads"} ${table} ${describeLack(command, peers, app)}. Add it, or add anyone to its guards if that is meant.`;
          yield { at: command.site, message };
        }
      }
    }
  },
};

function describeLack(command: CommandSummary, peers: readonly Use[], app: AppSummary): string {
  const extraOf = (other: CommandSummary): string[] =>
    guardsOf(other).filter((name) => !guardsOf(command).includes(name));
  const sharedBy = (group: readonly CommandSummary[]): string[] =>
    group.flatMap(extraOf).filter((name) => group.every((one) => extraOf(one).includes(name)));
  const users = peers.map((peer) => peer.command).filter((one) => extraOf(one).length > 0);
  // Where the table's other users disagree, the pages that lead here say best which guard is meant.
  const linkers = [...new Set(linkersOf(command, app))];
  const isTelling =
    sharedBy(linkers).length > 0 && linkers.every((one) => asksMoreThan(one, command));
  const stricter = sharedBy(users).length === 0 && isTelling ? linkers : users;
  const shared = sharedBy(stricter);
  const guards = shared.length > 0 ? listOf(shared) : listOf(stricter.flatMap(extraOf), "or");
  const names = listOf(stricter.map(({ name }) => name));
  return `without the guard ${guards}, which ${names} ${stricter.length > 1 ? "have" : "has"}`;
}

function usesByTable(commands: readonly CommandSummary[], app: AppSummary): Map<string, Use[]> {
  const uses = new Map<string, Use[]>();
  for (const command of commands) {
    const queries = ownQueriesOf(command, app).filter(
      (query) =>
        !query.isWrite ||
        !(
          isBookkeeping(query) ||
          (command.methods.includes("GET") && isUpkeep(query, command, app))
        ),
    );
    for (const table of new Set(queries.flatMap(({ reads, writes }) => [...reads, ...writes]))) {
      const changes = (query: Query): boolean => query.writes.includes(table);
      if (!uses.has(table)) uses.set(table, []);
      uses
        .get(table)!
        .push({ command, verbs: new Set(queries.filter(changes).map(({ verb }) => verb)) });
    }
  }
  return uses;
}

function onlyAdds({ verbs }: Use): boolean {
  return verbs.size === 1 && verbs.has("insert");
}

/** That anybody may sign up, or add a comment, says nothing of who may change one. */
function peersOf(use: Use, alike: readonly Use[], app: AppSummary): Use[] {
  return alike.filter((peer) => {
    if (peer === use) return false;
    if (isGuarded(peer.command)) return true;
    const isApart = refusesByHand(peer.command) || takesSecret(peer.command, app);
    return (
      !isApart &&
      (use.verbs.size === 0 ||
        (onlyAdds(peer) === onlyAdds(use) && !isPublicOnPurpose(peer.command)))
    );
  });
}

/** To change or delete rows is evidence enough. Public pages and public forms are common, and need more. */
function isLeftOpen(
  use: Use,
  peers: readonly Use[],
  others: readonly CommandSummary[],
  app: AppSummary,
): boolean {
  const { command, verbs } = use;
  if (peers.length === 0 || !peers.every((peer) => isGuarded(peer.command))) return false;
  if (verbs.size > 0 && !onlyAdds(use)) return true;
  if (app.wiring.router.isHome(command.name)) return false;
  const hasEditor = peers.some(
    (peer) =>
      peer.verbs.has("insert") ||
      (peer.verbs.has("update") && peer.command.inputs.schemas.length > 0),
  );
  return (
    others.some(isPublicOnPurpose) ||
    (onlyAdds(use) && hasEditor) ||
    [...neighboursOf(command, others, app), linkersOf(command, app)].some(
      (group) => group.length > 0 && group.every(isGuarded),
    )
  );
}

/** A command that asks who the visitor is may well keep to that visitor's own rows. */
function hasLesserGuard(
  use: Use,
  peers: readonly Use[],
  others: readonly CommandSummary[],
  app: AppSummary,
): boolean {
  const { command, verbs } = use;
  if (asksForVisitor(command)) return false;
  const isStricter = (other: CommandSummary): boolean => asksMoreThan(other, command);
  const rivals = peers.filter((peer) => isStricter(peer.command) || !asksForVisitor(peer.command));
  if (rivals.length === 0 || !rivals.every((peer) => isStricter(peer.command))) return false;
  const changers = rivals.filter((peer) => peer.verbs.size > 0 && !onlyAdds(peer));
  const isPlain =
    verbs.size > 0 && !onlyAdds(use) && changers.length > (verbs.has("delete") ? 0 : 1);
  return isPlain || neighboursOf(command, others, app).some((group) => group.every(isStricter));
}
