import type { ts } from "ts-morph";
import type { Wiring } from "../controller/wire";
import type { Site } from "../errors";
import type { Condition, StackCondition } from "../dispatch/Conditions";
import type { Status } from "../rules/Status";
import type { InitCalls } from "./commands/InitCalls";
import type { Code, Remark } from "./Finding";
import type { Piece } from "./views/documentsOf";
import type { Call, Path, Sources, Value } from "./walk/Value";

/** All that is known of an app. The checks and the picture only read it. */
export interface Model {
  readonly wiring: Wiring;
  readonly sources: Sources;
  readonly init: InitCalls;
  /** By name, as the class spells it. */
  readonly commands: ReadonlyMap<string, CommandModel>;
  /** By absolute file name. */
  readonly views: ReadonlyMap<string, ViewModel>;
  readonly pages: readonly Page[];
  readonly redirects: readonly Redirect[];
  /** Each `url()` call and each `redirectTo`, with where it leads. */
  readonly addresses: readonly Pick<Link, "site" | "destinations">[];
  readonly seen: Seen;
  /** Whether some view is chosen by code that could not be worked out. */
  readonly viewsComputed: boolean;
  /** Whether the conditions alone decide what answers. */
  readonly tabular: boolean;
  /** Where to point when nothing better is known. */
  readonly appSite: Site;
  siteOf(node: ts.Node): Site;
}

/** What the walks came across, wherever it stood. */
export interface Seen {
  readonly urls: Call[];
  /** The addresses that the functions of `redirectTo` give. */
  readonly redirectsTo: Value[];
  /** The calls of `saveVar`, by the name that they save. */
  readonly saved: Map<string, Set<ts.Node>>;
  /** The calls of `getVar` that find nothing on some path. In `doubt`, unread code may have saved it. */
  readonly unsaved: { readonly name: string; readonly node: ts.Node; readonly doubt: boolean }[];
  readonly services: { readonly asked: Call[]; readonly added: Value[] };
  /** What could not be worked out, and what therefore went unchecked. */
  readonly gaps: Map<ts.Node | Site, string>;
}

export interface CommandModel {
  readonly name: string;
  readonly site: Site;
  readonly methods: readonly string[];
  /** The parameters that each of its routes requires. */
  readonly required: readonly string[];
  readonly internal: boolean;
  readonly abstract: boolean;
  /** Whether a request can lead straight to it. */
  readonly reachable: boolean;
  /** The conditions that name it. */
  readonly conditions: readonly Condition[];
  readonly outcomes: Outcome[];
  /** Whether `outcomes` has every status that it can end in. */
  complete: boolean;
  guarded: boolean;
  /** The variables that a filter saves on some path. */
  readonly filtered: Set<string>;
  readonly executes: Set<string>;
  readonly inputs: Inputs;
}

/** What a command, its filters, guards and inner commands read from the request. */
export interface Inputs {
  readonly names: Set<string>;
  /** Set if it may read more than `names`. */
  open: boolean;
  readonly schemas: { readonly source: "body" | "query"; readonly schema: Value }[];
  /** The names that `requireInt` and `addError` are given as constants, by the argument. */
  readonly demanded: Map<ts.Node, Set<string>>;
  readonly blamed: Map<ts.Node, Set<string>>;
}

/** One way that a command can end. */
export interface Outcome {
  readonly status: Status | undefined;
  /** Whether the status could be worked out. */
  readonly known: boolean;
  readonly refusal: boolean;
  /** Reached only by a GET, which the command does not allow. */
  readonly idle: boolean;
  readonly node: ts.Node;
  readonly path: Path;
  condition?: Condition | StackCondition | undefined;
}

/** A redirect that an outcome leads to. */
export interface Redirect {
  readonly from: CommandModel;
  readonly outcome: Outcome;
  readonly site: Site;
  readonly command: string;
  /** The parameters that it gives, unless they could not be worked out. */
  readonly names: readonly string[] | undefined;
}

export interface ViewModel {
  readonly file: string;
  /** Its path in the views folder, without `.ejs`. */
  readonly name: string;
  readonly text: string;
  /** Its code as a JavaScript module, unless it does not compile. */
  readonly code: ViewCode | undefined;
  readonly fault: Remark | undefined;
  reached: boolean;
  /** It is included under a test or by a computed name, which may go by the kind of its data. */
  chosen: boolean;
  /** Each `include` and `layout` call, with why any view that it names cannot be found. */
  readonly includes: Map<ts.Node, Set<string>>;
  /** The values that each variable has, over all pages. */
  readonly variables: Map<string, Map<string, Variable>>;
  /** What the functions that it declares are called with. */
  readonly parameters: Map<ts.ParameterDeclaration, Map<number, Value>>;
  /** Reads of a variable that is not there. */
  readonly misses: Map<ts.Node, Miss[]>;
  /** Its property reads and `for…of` loops. */
  readonly reads: Map<ts.Node, Read>;
  /** `<%- %>` tags that print something from outside. */
  readonly unescaped: Set<ts.Node>;
  /** `<%= %>` tags that print HTML. */
  readonly escaped: Set<ts.Node>;
  /** Includes whose text nothing takes. */
  readonly dropped: Set<ts.Node>;
  /** It is a layout, and has no use for `body`. */
  bodiless: boolean;
  /** The tags and texts that a walk has come to. */
  readonly printed: Set<ts.Node>;
}

export interface Read {
  /** What no test has ruled out for the value that it reads from. */
  readonly absent: Set<null | undefined>;
  /** The views that include this one when it happens. */
  readonly includers: Set<ts.SourceFile>;
  /** It happens where no other test could stand in for one of that value. */
  certain: boolean;
}

export interface ViewCode {
  readonly source: string;
  /** The text between tags, with its offset in the view. */
  readonly literals: readonly { readonly text: string; readonly offset: number }[];
  /** The offset in the view of an offset in `source`. */
  offsetOf(position: number): number;
}

export interface Variable {
  readonly value: Value;
  /** A test has shown that it is neither `null` nor `undefined`. */
  readonly present: boolean;
}

export interface Miss {
  readonly name: string;
  readonly page: Page;
  readonly known: readonly string[];
  /** Some code that could not be read may have saved it. */
  readonly doubt: boolean;
}

/** A view as one outcome shows it, with its layout and partials. */
export interface Page {
  readonly view: ViewModel;
  /** Both are missing for an error page, and for a view that is walked on its own. */
  readonly command?: CommandModel | undefined;
  readonly outcome?: Outcome | undefined;
  /** Nothing is known of its variables, nor of what surrounds it. */
  readonly loose: boolean;
  readonly language: string;
  readonly format: "html" | "xml" | "text";
  readonly links: Link[];
  /** The fields whose `form` attribute names no form. */
  readonly strays: { readonly site: Site; readonly id: string }[];
  /** The names that it asks `form` about, by the argument that gives them. */
  readonly formNames: Map<ts.Node, string[]>;
}

/** An address in a page, and how the browser asks for it. */
export interface Link {
  readonly site: Site;
  readonly kind: "link" | "form" | "asset";
  /** Each part that is not literal is a placeholder for one of `pieces`. */
  readonly address: string;
  readonly pieces: readonly Piece[];
  readonly base: string | undefined;
  /** Missing if it is computed. */
  readonly method: string | undefined;
  readonly form?: Form | undefined;
  /** The button that sends the form here, in place of its own action. */
  readonly submitter?: Field | undefined;
  /** For a form's own action: the scripts that are written in its page. */
  readonly scripts?: readonly string[];
  /** It is a form's own action, and every button of the form overrides it. */
  unused?: boolean;
  destinations?: readonly Destination[];
}

export interface Form {
  readonly site: Site;
  /** A computed part is "…". */
  readonly id: string;
  readonly fields: Field[];
  /** It may be sent as multipart. */
  multipart: boolean;
  /** It may send more than `fields`. */
  open: boolean;
  /** Its attributes hand it to a script. */
  readonly handled: boolean;
}

export interface Field {
  readonly site: Site;
  /** A computed part is a placeholder. */
  readonly name: string;
  readonly value: string | undefined;
  readonly button: boolean;
  /** Whether it is a file input, unless that is computed. */
  readonly file: boolean | undefined;
  readonly disabled: boolean;
  /** It is a custom element, whose `name` may mean something else. */
  readonly custom: boolean;
}

export type Destination =
  | { readonly kind: "command"; readonly command: CommandModel; readonly query: readonly string[] }
  | { readonly kind: "remark"; readonly code: Code; readonly message: string };
