import { ts } from "ts-morph";
import type { ViewModel } from "../Model";
import { conditionsOf } from "../source/conditionsOf";
import { trailOf } from "../source/typeOf";
import { current } from "../walk/paths";
import type { Path, Place, Sources, Value } from "../walk/Value";

/** Notes that a view reads from `owner`, or loops over it. `includes` are the calls that led there. */
export function recordRead(
  view: ViewModel,
  owner: Value,
  { node, path, frame }: Place,
  includes: readonly ts.Node[],
): void {
  const read = view.reads.get(node) ?? { absent: new Set(), includers: new Set(), certain: false };
  view.reads.set(node, read);
  const { shape } = current(owner, path);
  // What has a truthy property is there itself.
  if ([...path.facts].some(([key, { truthy }]) => truthy && key.startsWith(`${shape.key}.`)))
    return;
  const absent = [null, undefined].filter((one) =>
    shape.kind === "unknown"
      ? !path.facts.get(shape.key)?.not.includes(one)
      : shape.kind === "constant" && shape.value === one,
  );
  for (const one of absent) read.absent.add(one);
  for (const call of includes) read.includers.add(call.getSourceFile());
  if (absent.length === 0 || read.certain) return;

  const subject = (node as ts.AccessExpression | ts.ForOfStatement).expression;
  read.certain =
    !isInHelper(node) &&
    !mayHaveTested(shape.key, path, frame.walk.sources) &&
    [node, ...includes].flatMap(conditionsOf).every((test) => saysNothingOf(subject, test));
}

/** A function that the view names may be called only after a test. */
function isInHelper(node: ts.Node): boolean {
  const isHelper = (one: ts.Node): boolean =>
    ts.isFunctionLike(one) && !ts.isCallExpression(one.parent) && !ts.isSourceFile(one.parent);
  return ts.findAncestor(node, isHelper) !== undefined;
}

/** A command may know that `task.due` is there from `task.done`, `typeof task.due` or `isDue(task)`. */
function mayHaveTested(key: string, { facts }: Path, { checker, originOf }: Sources): boolean {
  const parent = /^(.*\.)[\w$]+$/.exec(key)?.[1];
  return [...(parent ? facts : [])].some(([other, { subject }]) => {
    const trail = trailOf(subject);
    if (other === key || trail.some((node) => originOf(node) === "view")) return false;
    const call = trail.at(-1);
    const asks = call && ts.isCallExpression(call) && call.arguments.some(ts.isIdentifier);
    return (
      other.includes(parent!) ||
      (asks && checker.getTypeAtLocation(call).flags & ts.TypeFlags.Boolean)
    );
  });
}

/** That `task` is there, or that some list has items, says nothing of `task.due`. */
function saysNothingOf(subject: ts.Expression, test: ts.Node): boolean {
  const bare = (node: ts.Node): string => node.getText().replace(/\blocals\.|\?(?=\.)|\s/g, "");
  const name = bare(subject);
  return bare(test)
    .split(/&&|\|\|/)
    .map((part) => part.replace(/^!+|[!=<>]=*(0|1|null|undefined)$/g, ""))
    .every((part) => {
      const list = /^(?:\w+<)?([\w$]+)[\w$.]*\.(length|size)$/.exec(part)?.[1];
      const apart = list !== undefined && name.includes(".") && !name.startsWith(`${list}.`);
      return apart || part === "message" || name.startsWith(`${part}.`);
    });
}
