// The types of the abstract interpreter. They refer to one another, so they share a file.
import type { AppProgram } from "../program/AppProgram";
import type { ts } from "../program/compiler";
import type { Primitive } from "../program/types";
import type { Caller } from "./callersOf";
import type { Identity } from "./Identity";

/** What is known of a value without running the code, and how it came to be here. */
export interface Value {
  readonly content: Content;
  /** The expression or declaration that it was last seen at. */
  readonly node?: ts.Node | undefined;
  /** The same value, one step earlier. */
  readonly from?: Value | undefined;
  /** The values that it was computed from, such as the arguments of a call that is not followed. */
  readonly inputs?: readonly Value[] | undefined;
  /** The results that it stands for, where they were too many to follow one by one. */
  readonly options?: readonly Result[] | undefined;
  /** The list that it is an item of. */
  readonly list?: Value | undefined;
  /** It came through `then`, `for await` or `Promise.all`, so a promise stands for its result. */
  readonly awaited?: boolean;
  /** An async function has just returned it. `isPending` says whether it is still a promise. */
  readonly pending?: boolean;
}

export type Content = { readonly id: Identity } & (
  | { readonly kind: "constant"; readonly value: Primitive }
  | { readonly kind: "unknown" }
  | { readonly kind: "text"; readonly text: Text }
  | { readonly kind: "module"; readonly symbol: ts.Symbol }
  | ListContent
  | ObjectContent
  | Closure<"function", ts.FunctionLikeDeclaration>
  | Closure<"class", ts.ClassLikeDeclaration>
  | ({ readonly kind: "native" } & Behaviour)
);

export type ContentOf<Kind extends Content["kind"]> = Extract<Content, { kind: Kind }>;

interface ListContent {
  readonly kind: "list";
  readonly items: readonly Value[];
  /** It may hold more or fewer than `items`. */
  readonly open: boolean;
  /** What is known of each item beyond `items`. */
  readonly other?: Value;
}

interface ObjectContent {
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
  readonly captured: Path["locals"];
}

/** What a part of a library does. Its code is not read. */
export interface Behaviour {
  readonly member?: (name: string, at: Place) => Value | undefined;
  readonly call?: (call: Call) => Result[];
}

/** Text that is known in part. */
export type Text =
  /** `offset` is its place in a view, if it stands between tags, and `includes` lead to that view. */
  | {
      readonly kind: "literal";
      readonly text: string;
      node: ts.Node;
      offset?: number;
      includes?: readonly ts.Node[];
    }
  /** A part that is computed. It is `raw` if it is printed without escaping, by `tag` on `path`. */
  | {
      readonly kind: "hole";
      readonly node: ts.Node;
      value?: Value;
      raw?: boolean;
      tag?: ts.Node;
      path?: Path;
    }
  | { readonly kind: "url"; readonly call: Call }
  /** Text that is HTML already. */
  | { readonly kind: "markup"; readonly text: Text }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Text[] };

/** What the tests on a path have shown about an unknown value. */
export interface Fact {
  readonly equals?: Content | undefined;
  readonly truthy?: boolean | undefined;
  readonly excluded: readonly Primitive[];
  /** The value, as it came to the test. */
  readonly subject?: Value | undefined;
}

/** One way through the code so far. It never changes: each step makes a new one. */
export interface Path {
  /** Variables, by their declaration. */
  readonly locals: ReadonlyMap<ts.Node, Value>;
  /** The objects, lists and properties that have been changed. */
  readonly changes: ReadonlyMap<Identity, Value>;
  /** The request's own state, such as its saved variables. */
  readonly state: ReadonlyMap<Identity, Value>;
  readonly facts: ReadonlyMap<Identity, Fact>;
  /** What a view has printed. */
  readonly output?: Text | undefined;
}

export interface Result {
  readonly value: Value;
  readonly path: Path;
}

/** One call of a function, or one turn of a loop. */
export interface Frame {
  readonly interpreter: Interpreter;
  readonly id: Identity | undefined;
  /** The functions that are under way, outermost first. */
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

/** Something that code does, beyond giving a value. Its path says under which methods it happens. */
export type Effect = { readonly node: ts.Node; readonly path: Path } & Deed;

export type Deed =
  /** The checker gave up here. `advice` says how the app's author can let it go on. */
  | { readonly kind: "gap"; readonly message: string; readonly advice?: string }
  /** A call whose body is not at hand, in code that runs once for all requests. */
  | { readonly kind: "setup"; readonly method: string; readonly call: Call }
  | { readonly kind: "save"; readonly name: string; readonly value: Value }
  /** `getVar` finds nothing. */
  | { readonly kind: "unsaved"; readonly name: string }
  /** A parameter is read. Without a name, any may be. */
  | { readonly kind: "parameter"; readonly name: string | undefined; readonly required: boolean }
  /** `inner` names the command that reads it, unless that is the primary one. */
  | {
      readonly kind: "schema";
      readonly source: "body" | "query";
      schema: Value;
      initial?: Value;
      inner?: string;
    }
  /** `addError` is called. Without a name, it may be for any field. */
  | {
      readonly kind: "fieldError";
      readonly name: string | undefined;
      readonly callers: readonly Caller[];
    }
  /** The function `name` gives a value a meaning beyond data. */
  | {
      readonly kind: "sink";
      readonly sink: Sink;
      readonly name: string;
      readonly value: Value;
      readonly callers: readonly Caller[];
    }
  /** A row, or a list of rows, is given to an insert or an update. */
  | { readonly kind: "store"; readonly table: string; readonly row: Value }
  /** Without a key, it may be any. */
  | { readonly kind: "session"; method: "get" | "set" | "delete"; key?: string; value?: Value }
  /** A header of the response is set. Its text is missing if it is computed. */
  | { readonly kind: "header"; readonly name: string; readonly text: string | undefined }
  | { readonly kind: "message" }
  /** Code asks for the message, and may pass it to a view under another name. */
  | { readonly kind: "messageRead" }
  /** Code branches on a promise. */
  | { readonly kind: "testedPromise"; readonly value: Value }
  /** A property is compared for equality with another value that is not known. */
  | { readonly kind: "comparison"; readonly left: Value; readonly right: Value }
  | { readonly kind: "service"; readonly type: Value | undefined }
  | { readonly kind: "url"; readonly call: Call }
  | { readonly kind: "asset"; readonly call: Call }
  | { readonly kind: "render"; readonly call: Call }
  | { readonly kind: "execute"; readonly command: string }
  /** Code asks who the visitor is: of a provider, the session, a cookie or what a filter saved. */
  | { readonly kind: "visitor"; readonly provider?: Identity }
  /** A call of `openDatabase`. */
  | { readonly kind: "database"; readonly args: readonly Value[] }
  /** A query is built, or a clause added to one. `termOf(query)` says how. */
  | { readonly kind: "built"; readonly query: Value; readonly callers: readonly Caller[] }
  /** A query is run. It `mayBeCaught` inside a `try`. */
  | {
      readonly kind: "query";
      readonly query: Value;
      readonly database: Value | undefined;
      readonly callers: readonly Caller[];
      readonly mayBeCaught: boolean;
    }
  /** `database.transaction().execute(…)` */
  | { readonly kind: "transaction"; readonly database: Value }
  /** The primary command ends here with this status, whatever its own code goes on to do. */
  | { readonly kind: "end"; readonly status: Value; readonly refusal: boolean }
  /** The request fails here. "method" is the 405 page, and "misuse" one of qframe's errors. */
  | { readonly kind: "failure"; readonly reason: "method" | "misuse"; readonly message: string };

export type Sink = "sql" | "path" | "shell" | "code" | "redirect";

export type EffectOf<Kind extends Effect["kind"]> = Extract<Effect, { kind: Kind }>;

/** The interpreter, as its parts and the libraries see it. */
export interface Interpreter {
  readonly app: AppProgram;
  readonly libraries: Libraries;
  /** The values of the declarations outside any function. */
  readonly statics: Map<ts.Node, Value[]>;
  /** The walk that is under way. */
  walk: Walk;
  evaluate(node: ts.Expression, path: Path, frame: Frame): Result[];
  invoke(callee: Value, call: Call): Result[];
  member(owner: Value, name: string, at: Place): Result[];
  access(owner: Value, node: ts.AccessExpression, path: Path, frame: Frame): Result[];
}

/** One walk through a command or a page, and what it has come across. */
export interface Walk {
  readonly effects: Effect[];
  readonly entered: Set<ts.FunctionLikeDeclaration>;
  /** The calls of helpers that have used up their steps. */
  readonly longCalls: Set<ts.Node>;
  readonly observer: Observer;
  stepsLeft: number;
  /** Inside a `try`: the paths that may have thrown. */
  thrown: Path[] | undefined;
}

export interface Observer {
  onArgument?(parameter: ts.ParameterDeclaration, value: Value): void;
  /** Hears of each read of a property, and each `for…of`. */
  onRead?(owner: Value, at: Place): void;
}

/** What is known of the code that is not the app's. */
export interface Libraries {
  /** The value of a name that qframe exports. */
  qframe(name: string): Value;
  /** The object that `open()` adds as the service of this class, if that is known. */
  service(type: Value): Value | undefined;
  /** The results of a call, if a library knows it. `method` is the name after the last dot. */
  call(callee: Value, method: string | undefined, call: Call): Result[] | undefined;
}
