import { resolve, sep } from "node:path";
import { refusalFor } from "../../../rules/Status";
import { splitIntoConstants, testTruthy } from "../../domain/branches";
import { identity } from "../../domain/Identity";
import type { Call, Path, Place, Result, Value } from "../../domain/model";
import { current } from "../../domain/paths";
import { classNameOf, constant, isConstant, madeAt, unknown } from "../../domain/values";
import { lineageOf, ownStaticValues } from "../../interpreter/members";
import { refuse } from "./endings";

/** One call of `guardPackage`, with each list of guards that its source may pass. */
export interface GuardedFolder {
  readonly folder: string;
  readonly path: string;
  readonly lists: readonly Value[];
}

export interface Guard {
  readonly value: Value;
  readonly origin: "own" | "inherited" | "package";
  /** The class that lists it, or the folder that was given to `guardPackage`. */
  readonly from: string;
  /** Whether a condition chooses its list, so that the running app may have another. */
  readonly isConditional: boolean;
}

/** The guards of a command's class in the order in which they run: its folders', its parents', its own. */
export function guardsOf(type: Value, folders: readonly GuardedFolder[], at: Place): Guard[] {
  const lineage = lineageOf(type);
  const isIn = ({ path }: GuardedFolder, { node }: Value): boolean =>
    node !== undefined && resolve(node.getSourceFile().fileName).startsWith(path + sep);
  const classes = lineage.flatMap(({ content }) =>
    content.kind === "class" ? { content, node: content.node } : [],
  );
  const sources = [
    ...folders
      .filter((folder) => classes.some((one) => isIn(folder, one)))
      .map(({ folder, lists }) => ({
        origin: "package" as const,
        from: folder,
        lists: lists.length > 0 ? lists : [unknown(madeAt(at))],
      })),
    ...classes.toReversed().map((home) => ({
      origin: home.content === type.content ? ("own" as const) : ("inherited" as const),
      from: classNameOf(home) ?? "a base class",
      lists: ownStaticValues(home, "guards", at),
    })),
  ];
  const all = sources.flatMap(({ origin, from, lists }) => {
    const ways = lists.map((list) => {
      const { content } = current(list, at.path);
      return content.kind === "list" ? content.items : [list];
    });
    const spellings = ways.map((items) => items.map(({ content }) => content.id.serial).join());
    const isConditional = new Set(spellings).size > 1;
    return (ways[0] ?? []).map((value) => ({ value, origin, from, isConditional }));
  });
  return all.filter(
    ({ value }, index) =>
      all.findIndex((one) => one.value.content.id === value.content.id) === index,
  );
}

/** The paths that pass all of these guards. The others end the whole request. */
export function passGuards(guards: readonly Guard[], call: Call): Path[] {
  let paths = [call.path];
  guards.forEach(({ value: guard }, index) => {
    const node = guard.node ?? call.node;
    const frame = { ...call.frame, id: identity.nth(madeAt(call), index) };
    paths = paths
      .flatMap((path) => frame.interpreter.invoke(guard, { node, frame, path, args: call.args }))
      .flatMap((verdict) => spellVerdict(verdict, call))
      .flatMap(({ value, path }) => {
        if (isConstant(value, true)) return path;
        const { content } = constant(refusalFor("value" in value.content && value.content.value));
        refuse({ node, frame, path }, { ...value, content });
        return [];
      });
  });
  return paths;
}

function spellVerdict({ value, path }: Result, { frame }: Call): Result[] {
  return (
    splitIntoConstants(value, path, frame) ??
    testTruthy(value, path).map(({ holds, path }) => ({ value: constant(holds, value.node), path }))
  );
}
