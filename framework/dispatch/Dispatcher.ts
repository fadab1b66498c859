import { DispatchException } from "../errors";
import { stateOf, type RequestHelper } from "../request/RequestHelper";
import { statusName } from "../request/Status";
import { ViewFolder, type ViewOptions } from "../view/ViewFolder";
import { errorPage } from "./errorPage";
import { httpCodeOf, makeResponse } from "./makeResponse";
import type { Draft, Reply } from "./Reply";
import { isTarget, notATarget, type Target } from "./targets";

/** A dispatcher's views. The first call says which app they belong to. */
export let viewsOf: (dispatcher: Dispatcher, options: ViewOptions) => ViewFolder;

/** Chooses what answers a request once its commands have run. Subclasses write `getNext`. */
export abstract class Dispatcher {
  readonly #folder: string;
  #views: ViewFolder | undefined;

  static {
    viewsOf = (dispatcher, options) =>
      (dispatcher.#views ??= new ViewFolder(dispatcher.#folder, options));
  }

  /** `views` is the folder of views, from the app's root. */
  constructor(views: string = "views") {
    this.#folder = views;
  }

  /** The target for this request. Without one a refusal gets the error page, and the rest fail. */
  abstract getNext(request: RequestHelper): Target | undefined | Promise<Target | undefined>;

  /** The targets that `getNext` may return, so that start-up can check them. */
  getTargets(): readonly Target[] {
    return [];
  }

  /** Makes the response from the target that `getNext` returns. */
  async dispatch(request: RequestHelper): Promise<Reply> {
    const state = stateOf(request);
    const views = viewsOf(this, state.app);
    const next = this.getNext(request);
    const target = typeof next === "object" && next !== null && "then" in next ? await next : next;

    let draft: Draft | Promise<Draft>;
    if (isTarget(target)) draft = makeResponse(target, request, views);
    else if (target !== undefined && target !== null) {
      throw new DispatchException(`What getNext() returned for ${state.command} ${notATarget}`);
    } else if (state.trail.refused)
      draft = errorPage(state, views, state.httpStatus ?? httpCodeOf(state));
    else {
      const [name, status] = request.getPrimaryCommand();
      throw new DispatchException(
        `No target for ${name} with ${statusName(status)}. Add a condition.`,
      );
    }
    return draft as unknown as Reply;
  }
}
