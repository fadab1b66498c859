import type { Condition, StackCondition } from "../../../dispatch/Conditions";
import type { Site } from "../../../errors";
import type { Status } from "../../../rules/Status";
import type { Identity } from "../../domain/Identity";
import type { Effect, Path, Result, Value } from "../../domain/model";
import type { ts } from "../../program/compiler";
import type { Gap } from "../Gap";
import type { Answer } from "./answerOf";

/** What a request for one command does, with the wrappers, filters, guards and commands that it runs. */
export interface CommandSummary {
  readonly name: string;
  readonly site: Site;
  /** Its class, unless the source of that could not be found. */
  readonly type: Value | undefined;
  readonly methods: readonly string[];
  readonly isInternal: boolean;
  readonly isAbstract: boolean;
  /** Whether a request can lead straight to it. */
  readonly isReachable: boolean;
  /** The parameters that each of its routes requires. */
  readonly requiredParameters: readonly string[];
  /** The conditions that name it. */
  readonly conditions: readonly Condition[];
  readonly guards: readonly GuardSummary[];
  /** The members that would be `guards`, `methods` or `internal`, were they static. */
  readonly instanceRules: readonly { readonly rule: string; readonly node: ts.Node }[];
  readonly outcomes: readonly Outcome[];
  /** Whether `outcomes` has every status that it can end in. */
  readonly isComplete: boolean;
  /** The variables that a filter saves on some path. */
  readonly filtered: ReadonlySet<string>;
  readonly inputs: Inputs;
  /** All that its code does. `methodsOn(effect.path)` says under which methods. */
  readonly effects: readonly Effect[];
  /** The app's functions that it calls, however indirectly. */
  readonly functions: ReadonlySet<ts.FunctionLikeDeclaration>;
  readonly gaps: readonly Gap[];
}

export interface GuardSummary {
  /** Its variable or function, or the call that makes it, such as `hasRole("admin")`. */
  readonly name: string;
  readonly id: Identity;
  /** It is `anyone`, which says that the command is public on purpose. */
  readonly isAnyone: boolean;
  readonly origin: "own" | "inherited" | "package";
  /** The class that lists it, or the folder that was given to `guardPackage`. */
  readonly from: string;
  /** Whether a condition chooses its list, so that the running app may have another. */
  readonly isConditional: boolean;
}

/** What a command reads from the request. */
export interface Inputs {
  /** The parameters that it reads by name. */
  readonly names: ReadonlySet<string>;
  /** Set if it may read more than `names`. */
  readonly open: boolean;
  /** The schemas that get what a request sends. */
  readonly schemas: readonly { readonly source: "body" | "query"; readonly schema: Value }[];
}

/** One way in which a command can end. */
export interface Outcome {
  /** What it returns, which may be no status. It is only meant if `isKnown`. */
  readonly status: Status | undefined;
  readonly isKnown: boolean;
  readonly isRefusal: boolean;
  /** The methods of the requests that end so. With none, the command takes no such request. */
  readonly methods: readonly string[];
  /** Where the status is returned. */
  readonly node: ts.Node;
  readonly path: Path;
  readonly condition: Condition | StackCondition | undefined;
  /** What the condition's target answers with. */
  readonly answer: Answer | undefined;
  /** What the target's function gives, if it has one whose source was found. */
  readonly computed: readonly Value[];
  /** The same values, each with the path that gives it. */
  readonly computations: readonly Result[];
}
