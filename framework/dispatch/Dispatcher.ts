import { DispatchException } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import { statusName } from "../rules/Status";
import { ViewFolder, type ViewOptions } from "../view/ViewFolder";
import { Conditions } from "./Conditions";
import { errorPage } from "./errorPage";
import { httpCodeOf } from "./httpCodeOf";
import { Reply, type Draft } from "./Reply";
import type { Target } from "./targets/BaseTarget";
import { notATarget, openTarget } from "./targets/openTarget";

/** What the framework sees of a dispatcher. */
interface DispatcherParts {
  /** The first call says which app the views belong to. */
  readonly views: (options: ViewOptions) => ViewFolder;
  /** Only a `SimpleDispatcher` adds any. */
  readonly conditions: Conditions;
}

/** Chooses what answers a request once its commands have run. Subclasses write `getNext`. */
export abstract class Dispatcher {
  readonly #parts: DispatcherParts;

  /** @internal */
  get [internal](): DispatcherParts {
    return this.#parts;
  }

  /** `views` is the folder of views, from the app's root. */
  constructor(views: string = "views") {
    let folder: ViewFolder | undefined;
    this.#parts = {
      views: (options) => (folder ??= new ViewFolder(views, options)),
      conditions: new Conditions(),
    };
  }

  /** The target for this request. Without one a refusal gets the error page, and the rest fail. */
  abstract getNext(request: RequestHelper): Target | undefined | Promise<Target | undefined>;

  /** The targets that `getNext` may return, so that start-up can check them. */
  getTargets(): readonly Target[] {
    return [];
  }

  /** Makes the response from the target that `getNext` returns. */
  async dispatch(request: RequestHelper): Promise<Reply> {
    const state = request[internal];
    const views = this.#parts.views(state.app);
    const next = this.getNext(request);
    const chosen = typeof next === "object" && next !== null && "then" in next ? await next : next;
    const target = openTarget(chosen);

    let draft: Draft | Promise<Draft>;
    if (target) draft = target.respond(request, views);
    else if (chosen !== undefined && chosen !== null) {
      throw new DispatchException(
        `What getNext() returned for ${state.trail.command} ${notATarget}`,
      );
    } else if (state.trail.refused)
      draft = errorPage(state, views, state.response.status ?? httpCodeOf(state));
    else {
      const [name, status] = request.getPrimaryCommand();
      throw new DispatchException(
        `No target for ${name} with ${statusName(status)}. Add a condition.`,
      );
    }
    return new Reply("then" in draft ? await draft : draft);
  }
}
