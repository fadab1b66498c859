import { ts } from "ts-morph";
import { Command } from "../../command/Command";
import type { Status } from "../../rules/Status";
import type { CommandModel, Outcome, Seen } from "../Model";
import { trailOf } from "../source/typeOf";
import { instantiate } from "../walk/calls";
import { createWalk } from "../walk/createWalk";
import { assignedStatic, declared, lineageOf } from "../walk/members";
import { current, digestOf, escapedSlot, start, then, thin, withSlot } from "../walk/paths";
import { isTruthy, spellOut } from "../walk/tests";
import { constant, native, opaque, unknown } from "../walk/Value";
import type { Call, Frame, Listeners, Path, Result, Sources, Value } from "../walk/Value";
import { describeRequest, type Visit } from "./describeRequest";
import { idleSlot, savedOn, withFinished } from "./requestState";

/** Walks a request through filters, guards and commands, as `Command.execute` runs them. */
export class CommandWalker {
  readonly frame: Frame;
  #visit: Visit = { command: undefined, depth: 0 };
  #command: CommandModel | undefined;
  #refusals: Result[] = [];

  constructor(
    sources: Sources,
    private readonly seen: Seen,
    listeners: Omit<Listeners, "library">,
  ) {
    this.frame = createWalk(sources, { ...listeners, library: (name) => this.#library(name) });
  }

  /** The request as filters, guards and targets get it while this command is the primary one. */
  requestFor(command: CommandModel | undefined): Value {
    this.#command = command;
    this.#visit = { command, depth: 0 };
    return describeRequest(this.#visit, this.seen);
  }

  /** The paths that leave the filters. A filter that is `undefined` could not be found. */
  runFilters(filters: readonly (Value | undefined)[], request: Value, node: ts.Node): Path[] {
    const { walk } = this.frame;
    let results: Result[] = [{ value: request, path: start }];
    filters.forEach((filter, index) => {
      const frame = { ...this.frame, id: walk.idOf("filter", index) };
      const next = then(results, (value, path) =>
        filter
          ? walk.invoke(filter, { node: filter.node ?? node, args: [request], path, frame })
          : [{ value, path: withSlot(path, escapedSlot, unknown(escapedSlot)) }],
      );
      results = thin(next, { matters: () => false });
    });
    return results.map(({ path }) => path);
  }

  /** Fills in how a command can end, and what it reads. */
  run(command: CommandModel, type: Value, filters: readonly (Value | undefined)[]): void {
    const request = this.requestFor(command);
    const node = type.node!;
    const paths = this.runFilters(filters, request, node);
    for (const path of paths) for (const name of savedOn(path).keys()) command.filtered.add(name);
    this.#refusals = [];
    const ends = paths.flatMap((path) => {
      const call = { node, args: [], path, frame: this.frame };
      return then(instantiate(type, call), (self, path) =>
        this.#execute({ ...call, path, self, args: [request] }),
      );
    });

    const outcomeOf = ({ value, path }: Result, byGuard: boolean): Outcome => {
      const { shape } = value;
      const status = shape.kind === "constant" ? (shape.value as Status) : undefined;
      if (shape.kind !== "constant") command.complete = false;
      if (path.slots.has(escapedSlot)) command.inputs.open = true;
      const refusal =
        byGuard || status === Command.CMD_FORBIDDEN || status === Command.CMD_NOT_FOUND;
      const at = placeOf(value, node);
      return {
        status,
        known: shape.kind === "constant",
        refusal,
        idle: path.slots.has(idleSlot),
        node: at,
        path,
      };
    };
    command.outcomes.push(
      ...ends.map((end) => outcomeOf(end, false)),
      ...this.#refusals.map((end) => {
        const path = withFinished(end.path, command.name, end.value);
        return outcomeOf({ ...end, path }, true);
      }),
    );
  }

  #library(name: string): Value {
    const statusOf = (member: string): Value | undefined =>
      member.startsWith("CMD_") && member in Command
        ? constant(Command[member as keyof typeof Command] as Status)
        : undefined;
    if (name !== "Command") return statusOf(name) ?? unknown(name);
    const execute = native("execute", { call: (call) => this.#execute(call) });
    return native(name, {
      member: (member) =>
        member === "execute" ? execute : (statusOf(member) ?? constant(undefined)),
    });
  }

  #execute(call: Call): Result[] {
    const { frame, self, args } = call;
    const type = self?.shape.kind === "object" ? self.shape.class : undefined;
    if (type?.shape.kind !== "class" || this.#visit.depth > 8) return opaque(call);
    const name = type.shape.node.name?.text ?? this.#command?.name ?? "";
    if (this.#visit.depth > 0) this.#command?.executes.add(name);

    this.#visit.depth++;
    try {
      const ends = this.#guard(type, call).flatMap((path) =>
        then(frame.walk.member(self!, "doExecute", { ...call, path }), (body, path) =>
          frame.walk.invoke(body, { ...call, path, args: args.slice(0, 1) }),
        ),
      );
      const statuses = then(
        ends,
        (value, path) => spellOut(value, path, this.frame) ?? [{ value, path }],
      );
      return thin(
        statuses.map(({ value, path }) => ({ value, path: withFinished(path, name, value) })),
        { marks: ({ value }) => [digestOf(value)], matters: () => false },
      );
    } finally {
      this.#visit.depth--;
    }
  }

  /** The paths that pass the guards. The others end the whole request. */
  #guard(type: Value, call: Call): Path[] {
    const { walk } = this.frame;
    let paths = [call.path];
    for (const home of lineageOf(type).reverse()) {
      const own =
        declared(home, home, "guards", call)?.[0]?.value ?? assignedStatic(home, "guards");
      if (!own) continue;
      const { shape } = current(own, call.path);
      const guards = shape.kind === "list" ? shape.items : [unknown("guard")];
      for (const [index, guard] of guards.entries()) {
        if (this.#command) this.#command.guarded = true;
        const node = guard.node ?? home.node ?? call.node;
        const frame = { ...call.frame, id: walk.idOf(call.frame.id, home.shape.key, index) };
        const verdicts = paths.flatMap((path) =>
          walk.invoke(guard, { node, frame, path, args: call.args }),
        );
        if (guard.shape.kind !== "function" && this.#command) this.#command.complete = false;
        paths = verdicts.flatMap((verdict) => this.#judge(verdict));
      }
    }
    return paths;
  }

  #judge(verdict: Result): Path[] {
    const { value, path } = verdict;
    const results =
      spellOut(value, path, this.frame) ??
      isTruthy(value, path).map((one) => ({
        value: constant(one.holds, value.node),
        path: one.path,
      }));
    return results.flatMap(({ value, path }) => {
      if (value.shape.key === "true") return [path];
      const own = value.shape.kind === "constant" && typeof value.shape.value === "string";
      const shape = own && value.shape.value ? value.shape : constant(Command.CMD_FORBIDDEN).shape;
      this.#refusals.push({ value: { ...value, shape }, path });
      return [];
    });
  }
}

/** Where a status is first returned, by preference in the file of the command's class. */
function placeOf(status: Value, command: ts.Node): ts.Node {
  const isReturned = (node: ts.Node): boolean =>
    ts.isReturnStatement(node.parent) ||
    ts.isArrowFunction(node.parent) ||
    (ts.isConditionalExpression(node.parent) && isReturned(node.parent));
  const trail = trailOf(status).reverse();
  const end = trail.find((node) => ts.isBlock(node) || ts.isReturnStatement(node));
  const returned = trail.filter(isReturned);
  const own = returned.find((node) => node.getSourceFile() === command.getSourceFile());
  return end ?? own ?? returned[0] ?? trail.at(-1) ?? command;
}
