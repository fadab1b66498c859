import type { ts } from "ts-morph";

export type Primitive = string | number | boolean | null | undefined;

/** What is known of a value without running the code, and the expressions it came through. */
export interface Value {
  readonly shape: Shape;
  readonly node?: ts.Node | undefined;
  readonly from?: Value | undefined;
  /** The list that it is an item of. */
  readonly list?: Value | undefined;
  /** It came through `then`, `for await` or `Promise.all`, so a promise on its trail stands for its result. */
  readonly awaited?: boolean;
}

/** Two shapes with one `key` stand for the same thing at run time. */
export type Shape = { readonly key: string } & (
  | { readonly kind: "constant"; readonly value: Primitive }
  | { readonly kind: "unknown" }
  | { readonly kind: "text"; readonly text: Text }
  | { readonly kind: "module"; readonly symbol: ts.Symbol }
  | ListShape
  | ObjectShape
  | Closure<"function", ts.FunctionLikeDeclaration>
  | Closure<"class", ts.ClassLikeDeclaration>
  | Native
);

export type ShapeOf<Kind extends Shape["kind"]> = Extract<Shape, { kind: Kind }>;

interface ListShape {
  readonly kind: "list";
  readonly items: readonly Value[];
  /** It may hold more or fewer than `items`. */
  readonly open: boolean;
}

interface ObjectShape {
  readonly kind: "object";
  readonly members: ReadonlyMap<string, Value>;
  /** It may have more than `members`. */
  readonly open: boolean;
  /** It outlives a request, so code that is not on this path may have changed it. */
  readonly shared: boolean;
  readonly class?: Value | undefined;
}

interface Closure<Kind, Node> {
  readonly kind: Kind;
  readonly node: Node;
  readonly frame: Frame;
  readonly captured: Path["slots"];
}

/** Something of qframe's own, whose behaviour is described rather than read. */
interface Native {
  readonly kind: "native";
  readonly member?: (name: string, at: Place) => Value | undefined;
  readonly call?: (call: Call) => Result[];
}

/** Text that is known in part. `offset` is a literal's place in its view. */
export type Text =
  | { readonly kind: "literal"; readonly text: string; node: ts.Node; offset?: number }
  | { readonly kind: "hole"; readonly node: ts.Node; readonly raw?: boolean }
  | { readonly kind: "url"; readonly call: Call }
  | { readonly kind: "markup"; readonly text: Text }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Text[] };

/** What the tests on a path have shown about an unknown value. */
export interface Fact {
  readonly is?: Shape | undefined;
  readonly truthy?: boolean | undefined;
  readonly not: readonly Primitive[];
  /** The value, as it came to the test. */
  readonly subject?: Value | undefined;
}

/** One way through the code so far. It never changes: each step makes a new one. */
export interface Path {
  /** Variables by their declaration, changed objects by their key, and the request's own state. */
  readonly slots: ReadonlyMap<ts.Node | string, Value>;
  readonly facts: ReadonlyMap<string, Fact>;
  /** What a view has printed. */
  readonly output?: Text | undefined;
}

export interface Result {
  readonly value: Value;
  readonly path: Path;
}

/** One call of a function, or one turn of a loop. */
export interface Frame {
  readonly walk: Walk;
  readonly id: number;
  readonly running: readonly ts.Node[];
  /** The code runs once for all requests. */
  readonly shared?: boolean | undefined;
  readonly self?: Value | undefined;
  /** The class that `super` starts from. */
  readonly home?: Value | undefined;
  /** In a view: the value of a name that the view does not declare. */
  readonly scope?: ((name: string, at: Place) => Value) | undefined;
}

export interface Place {
  readonly node: ts.Node;
  readonly path: Path;
  readonly frame: Frame;
}

export interface Call extends Place {
  readonly args: readonly Value[];
  readonly self?: Value | undefined;
}

/** The walker, as its parts see one another, and what its user wants to hear of. */
export interface Walk extends Listeners {
  readonly sources: Sources;
  evaluate(node: ts.Expression, path: Path, frame: Frame): Result[];
  invoke(callee: Value, call: Call): Result[];
  member(owner: Value, name: string, at: Place): Result[];
  access(owner: Value, node: ts.AccessExpression, path: Path, frame: Frame): Result[];
  /** A number that is the same whenever the parts are. */
  idOf(...parts: (ts.Node | string | number)[]): number;
  /** The values of declarations outside any function. */
  readonly statics: Map<ts.Node, Value[]>;
  /** Inside a `try`: the paths that may have thrown. */
  thrown: Path[] | undefined;
  steps: number;
}

export interface Listeners {
  /** The value of a name that qframe exports. */
  library(name: string): Value;
  onUnknownCall?(name: string, call: Call): void;
  onArgument?(parameter: ts.ParameterDeclaration, value: Value): void;
  onMember?(owner: Value, at: Place): void;
}

/** The app's code, as the compiler sees it. */
export interface Sources {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly appFiles: readonly ts.SourceFile[];
  /** Names of variables and properties that some code assigns to or changes in place. */
  readonly changedNames: ReadonlySet<string>;
  originOf(node: ts.Node): "app" | "view" | "qframe" | "other";
  /** The type of an instance of a class or interface of qframe's. */
  libraryType(name: keyof typeof libraryTypes): ts.Type | undefined;
}

/** Where qframe declares the types that the analysis needs. */
export const libraryTypes = {
  RequestHelper: "request/RequestHelper",
  FormView: "forms/Form",
  ErrorDetails: "dispatch/errorPage",
};

export function constant(value: Primitive, node?: ts.Node): Value {
  const key = typeof value === "string" ? JSON.stringify(value) : String(value);
  return { shape: { kind: "constant", key, value }, node };
}

export function unknown(key: string, node?: ts.Node): Value {
  return { shape: { kind: "unknown", key }, node };
}

export function native(key: string, behaviour: Omit<Native, "kind">): Value {
  return { shape: { kind: "native", key, ...behaviour } };
}

export function record(key: string, members: Iterable<[string, Value]>, open = false): Value {
  return { shape: { kind: "object", key, members: new Map(members), open, shared: false } };
}

export function list(key: string, items: readonly Value[], open = false): Value {
  return { shape: { kind: "list", key, items, open } };
}

/** The key of whatever this place makes. */
export function keyAt({ node, frame }: Omit<Place, "path">): string {
  return `#${frame.walk.idOf(frame.id, node)};`;
}

/** The only result of a place that cannot be worked out. */
export function opaque(at: Place): Result[] {
  return [{ value: unknown(keyAt(at), at.node), path: at.path }];
}

/** The same value, seen at one more expression. */
export function through(value: Value, node: ts.Node): Value {
  return value.node === node ? value : { shape: value.shape, node, from: value };
}

export function stringOf(value: Value | undefined): string | undefined {
  const shape = value?.shape;
  return shape?.kind === "constant" && typeof shape.value === "string" ? shape.value : undefined;
}

export function isNullish({ shape }: Value): boolean {
  return shape.kind === "constant" && (shape.value === undefined || shape.value === null);
}
