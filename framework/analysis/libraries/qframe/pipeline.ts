import { CMD_FORBIDDEN, isStatus } from "../../../rules/Status";
import { splitIntoConstants } from "../../domain/branches";
import { mayThrow } from "../../domain/effects";
import { identity } from "../../domain/Identity";
import { mergeStates } from "../../domain/mergePaths";
import type { Call, Path, Place, Result, Value } from "../../domain/model";
import { andThen, Mark, mayHoldAnything, pathWith, withState } from "../../domain/paths";
import { constant, isConstant, madeAt, native } from "../../domain/values";
import { instantiate } from "../../interpreter/calls";
import { catchEndings, fail } from "./endings";
import { runCommand } from "./execute";
import type { GuardedFolder } from "./guards";
import { request } from "./request";
import { privateSlot, withFinished, withRunning, withStage } from "./requestState";

/** What stands around every command. A filter or wrapper whose source was not found is missing. */
export interface Pipeline {
  readonly wrappers: readonly (Value | undefined)[];
  readonly filters: readonly (Value | undefined)[];
  readonly guardedFolders: readonly GuardedFolder[];
}

/** The request has ended in the refusal of a guard, a provider or a wrapper. */
export const refused = new Mark("refused");

/** Walks a request as the controller serves it: wrappers, filters, guards and the command. */
export function runRequest(name: string, type: Value, pipeline: Pipeline, at: Place): Result[] {
  const end = (status: Value, path: Path, isRefusal: boolean): Result => {
    const finished = withFinished(withRunning(path, []), name, status);
    return { value: status, path: isRefusal ? refused.put(finished) : finished };
  };

  function runCore(path: Path): Result[] {
    const { results, endings } = catchEndings(at.frame, () =>
      runFilters(pipeline.filters, { ...at, path }).flatMap((path) =>
        andThen(instantiate(type, { ...at, path, args: [] }), (self, path) => {
          const call = { ...at, path, self, args: [request], isPrimary: true as const };
          return runCommand(name, type, pipeline.guardedFolders, call);
        }),
      ),
    );
    return [...results, ...endings.map((one) => end(one.status, one.path, one.refusal))].map(
      (result) => ({
        ...result,
        path: pathWith(withStage(result.path, undefined), { locals: path.locals }),
      }),
    );
  }

  function runFrom(depth: number, path: Path): Result[] {
    if (depth === pipeline.wrappers.length) return runCore(path);
    const wrapper = pipeline.wrappers[depth];
    if (!wrapper) return runFrom(depth + 1, mayHoldAnything.put(path));
    const frame = { ...at.frame, id: identity.nth(identity.named("library", "wrapper"), depth) };
    return runWrapper(
      wrapper,
      { node: wrapper.node ?? at.node, frame, path },
      {
        next: (path) => runFrom(depth + 1, path),
        // The filters run even so, for the sake of the page that answers the refusal.
        refuse: (status, path) =>
          runFilters(pipeline.filters, { ...at, path }).map((path) => end(status, path, true)),
      },
    );
  }

  return runFrom(0, at.path);
}

interface Inside {
  next(path: Path): Result[];
  refuse(status: Value, path: Path): Result[];
}

/** Once a wrapper has called `next`, the status from there counts. Otherwise its own refuses. */
function runWrapper(wrapper: Value, at: Place, inside: Inside): Result[] {
  const slot = privateSlot(madeAt(at));
  const pending = constant(null);
  const next = native(slot, {
    call({ path, frame }: Call) {
      const called = withState(path, slot, pending);
      mayThrow({ path: called, frame });
      // A wrapper's `try` changes nothing for the code inside it: what that throws ends the request.
      const { walk } = frame.interpreter;
      const { thrown } = walk;
      walk.thrown = undefined;
      const ends = inside.next(called);
      walk.thrown = thrown;
      return ends.map(({ value, path }) => ({ value, path: withState(path, slot, value) }));
    },
  });
  const { results, endings } = catchEndings(at.frame, () =>
    at.frame.interpreter.invoke(wrapper, { ...at, args: [request, next] }),
  );
  const ends = [...results, ...endings.map(({ status, path }) => ({ value: status, path }))];
  return andThen(ends, (own, path) => {
    const status = path.state.get(slot);
    // What `next` threw ends the request, whatever a wrapper that catches it returns.
    if (status)
      return status === pending ? [] : [{ value: status, path: withState(path, slot, undefined) }];
    const statuses = splitIntoConstants(own, path, at.frame) ?? [{ value: own, path }];
    return andThen(statuses, (value, path) => {
      const isBad = value.content.kind === "constant" && !isStatus(value.content.value);
      return inside.refuse(isBad ? constant(CMD_FORBIDDEN, at.node) : value, path);
    });
  });
}

/** The paths that leave the filters. */
export function runFilters(filters: Pipeline["filters"], at: Place): Path[] {
  let paths = [at.path];
  filters.forEach((filter, index) => {
    if (!filter) {
      paths = paths.map((path) => mayHoldAnything.put(path));
      return;
    }
    const frame = { ...at.frame, id: identity.nth(identity.named("library", "filter"), index) };
    const call = { node: filter.node ?? at.node, args: [request], frame };
    const { results, endings } = catchEndings(frame, () =>
      paths.flatMap((path) => frame.interpreter.invoke(filter, { ...call, path })),
    );
    for (const { node, path } of endings) {
      const message =
        "This refuses inside a filter, which cannot refuse. Use a guard, or the provider's find().";
      fail({ node, path, frame }, message);
    }
    for (const { value, path } of results) {
      if (value.content.kind !== "constant" || isConstant(value, undefined)) continue;
      fail(
        { ...call, path },
        "This filter returns a value, but a filter cannot refuse. Use a guard.",
      );
    }
    paths = mergeStates(results).map(({ path }) => path);
  });
  return paths;
}
