import { traceSync, viewEvents } from "../log/events";
import { maxViewDepth } from "../rules/nesting";
import { Output, type Rendered } from "./Output";
import { DataScope, type Scope } from "./Scope";
import type { Host, Template } from "./Template";
import type { ViewFolder } from "./ViewFolder";

/** The whole page, or an error: nothing of a view that fails halfway is kept. */
export function renderView(
  views: ViewFolder,
  template: Template,
  language: string,
  scope: Scope,
  escapes = true,
): Rendered {
  const render = (): Rendered => {
    const page = new Page(views, language, new Output(escapes));
    try {
      page.render(template, scope);
      return page.output.take(0);
    } finally {
      page.output.release();
    }
  };
  return viewEvents.hasSubscribers
    ? traceSync(viewEvents, { file: template.label }, render)
    : render();
}

class Page implements Host {
  #depth = 0;
  /** The layout that the view now running has asked for. */
  #layout: { template: Template; data: object | undefined } | undefined;

  constructor(
    private readonly views: ViewFolder,
    private readonly language: string,
    readonly output: Output,
  ) {}

  render(template: Template, scope: Scope): void {
    if (this.#depth === maxViewDepth) {
      throw new Error(
        `Views nest more than ${maxViewDepth} deep. Does one include or wrap itself?`,
      );
    }
    const start = this.output.length;
    const outerLayout = this.#layout;
    this.#layout = undefined;
    this.#depth++;
    try {
      template.run(this, scope);
      this.#wrap(start, scope);
    } catch (error) {
      // A view may catch what its include throws.
      this.output.take(start);
      throw error;
    } finally {
      this.#depth--;
      this.#layout = outerLayout;
    }
  }

  print(from: Template, scope: Scope, name: string, data?: object): void {
    this.render(this.#find(name, from), data ? new DataScope(data, scope) : scope);
  }

  include(from: Template, scope: Scope, name: string, data?: object): string {
    const start = this.output.length;
    this.print(from, scope, name, data);
    return this.output.take(start).toString();
  }

  layout(from: Template, name: string, data?: object): void {
    this.#layout = { template: this.#find(name, from), data };
  }

  #wrap(start: number, scope: Scope): void {
    if (!this.#layout) return;
    const { template, data } = this.#layout;
    const body = this.output.take(start);
    this.render(template, new DataScope({ body }, data ? new DataScope(data, scope) : scope));
  }

  #find(name: string, from: Template): Template {
    return this.views.get(String(name), this.language, from);
  }
}
