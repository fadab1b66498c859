import type { StandardSchemaV1 } from "@standard-schema/spec";
import { QframeError, RequestHelper, type ApplicationResources } from "qframe";
import { createTestClient, type Page, type TestClient } from "qframe/testing";
import { FormSchema } from "../../../framework/forms/FormSchema";
import type { Entry } from "../../../framework/testing/Control";
import { Template, type Host } from "../../../framework/view/Template";

/** One request. */
export interface Sending {
  readonly method: string;
  readonly url: URL;
  readonly body?: readonly Entry[] | undefined;
  readonly headers?: Record<string, string> | undefined;
}

/** What the app did while it answered one request. */
export class Trace {
  /** Empty if the request reached no command. */
  command = "";
  thrown: Error | undefined;
  /** The parameters that were asked for by name. */
  readonly asked = new Set<string>();
  askings = 0;
  /** The headers that were asked for. A cookie is listed as `cookie:name`. */
  readonly askedHeaders = new Set<string>();
  /** Whether `requireInt` ended the request. */
  lackedNumber = false;
  /** Whether the command has a schema for the body. */
  readsForm = false;
  /** What the schemas objected to. It stays undefined if none was applied. */
  issues: StandardSchemaV1.Issue[] | undefined;
  /** Each run of a view, partial or layout, with what it printed. Each `render()` has a host of its own. */
  readonly views: { readonly file: string; readonly host: unknown; printed: string }[] = [];
  /** The host of the last view that ran outside any other, which makes the page. */
  pageHost: unknown;
  /** The watched properties that a view read from a value which lacks them. */
  readonly absent = new Set<string>();
}

export type Answer = Trace & { readonly page: Page };

/** No time limit can stop a loop that waits for a parameter, so this count does. */
const maxAskings = 1_000;

type Method = (this: never, ...args: never[]) => unknown;

/** A served app. It takes one request at a time, so that each has a trace of its own. */
export class Site {
  /** The message that a redirect is taken to have brought along. */
  message = "";
  #client!: TestClient;
  #trace = new Trace();
  #viewDepth = 0;
  readonly #undo: (() => void)[] = [];

  static async start(app: ApplicationResources, root: string): Promise<Site> {
    const site = new Site();
    const init = app.init.bind(app);
    app.init = () => {
      app.addFilter((request) => {
        site.#trace.command = request.getCommand();
        if (site.message) request.setMessage(site.message);
      });
      init();
    };
    const ignore = () => {};
    const error = (details: string | { err?: Error }) => {
      if (typeof details === "object") site.#trace.thrown ??= details.err;
    };
    const logger = { debug: ignore, info: ignore, warn: ignore, error };
    site.#client = await createTestClient(app, { root, settings: { logger } });
    site.#observe();
    return site;
  }

  async send({ method, url, body = [], headers }: Sending): Promise<Answer> {
    const trace = (this.#trace = new Trace());
    const path = url.pathname + url.search;
    const options = { method, headers, follow: false };
    const fields: Record<string, (string | File)[]> = {};
    for (const [name, value] of body) (fields[name] ??= []).push(value);
    const globals = Object.keys(globalThis).length;
    const page = await (method === "GET"
      ? this.#client.get(path, options)
      : this.#client.post(path, fields, options));
    // Strict code that assigns to an undeclared name throws in Node, but not in jest's sandbox.
    for (const name of Object.keys(globalThis).slice(globals)) {
      if (trace.views.length === 0 || name.startsWith("__")) continue;
      Reflect.deleteProperty(globalThis, name);
      trace.thrown = new QframeError("QF_VIEW_FAILED", `${name} is not defined`);
    }
    return Object.assign(trace, { page });
  }

  /**
   * Reading an absent property throws nothing, so a getter at the end of every prototype chain
   * records it while `work` runs.
   */
  async watching<T>(properties: readonly string[], work: () => Promise<T>): Promise<T> {
    // With a name of these on Object.prototype, no property could be defined any more.
    const unsafe = /^(get|set|value|writable|then)$/;
    const names = [...new Set(properties)].filter((name) => !(name in {}) && !unsafe.test(name));
    for (const name of names) {
      Object.defineProperty(Object.prototype, name, {
        configurable: true,
        get: () => void (this.#viewDepth > 0 && this.#trace.absent.add(name)),
        set(value) {
          const property = { value, writable: true, enumerable: true, configurable: true };
          Object.defineProperty(this, name, property);
        },
      });
    }
    try {
      return await work();
    } finally {
      for (const name of names) Reflect.deleteProperty(Object.prototype, name);
    }
  }

  async close(): Promise<void> {
    for (const undo of this.#undo.splice(0)) undo();
    await this.#client.close();
  }

  #observe(): void {
    const request = RequestHelper.prototype;
    for (const name of ["getParam", "getParamList", "getInt"]) {
      this.#around(request, name, (call, [parameter]) => {
        if (++this.#trace.askings > maxAskings) throw new Error("The command loops for ever.");
        this.#trace.asked.add(String(parameter));
        return call();
      });
    }
    for (const [name, prefix] of Object.entries({ getHeader: "", getCookie: "cookie:" })) {
      this.#around(request, name, (call, [header]) => {
        this.#trace.askedHeaders.add(prefix + String(header));
        return call();
      });
    }
    this.#around(request, "requireInt", (call, [parameter]) => {
      this.#trace.asked.add(String(parameter));
      this.#trace.lackedNumber = true;
      const number = call();
      this.#trace.lackedNumber = false;
      return number;
    });
    for (const name of ["readForm", "requireForm"]) {
      this.#around(request, name, (call) => ((this.#trace.readsForm = true), call()));
    }
    this.#around(FormSchema.prototype, "validate", async (call) => {
      const result = (await call()) as StandardSchemaV1.Result<unknown>;
      (this.#trace.issues ??= []).push(...(result.issues ?? []));
      return result;
    });
    this.#around(Template.prototype, "run", (call, [host], template) => {
      const { output } = host as Host;
      const start = output.length;
      const run = { file: (template as Template).file, host, printed: "" };
      if (this.#viewDepth === 0) this.#trace.pageHost = host;
      this.#trace.views.push(run);
      this.#viewDepth++;
      try {
        call();
        const printed = output.take(start);
        output.raw(printed);
        run.printed = String(printed).trim();
      } finally {
        this.#viewDepth--;
      }
    });
  }

  /** Unlike a spy of jest, this keeps no record of its many thousand calls. */
  #around(
    owner: object,
    name: string,
    wrapper: (call: () => unknown, args: unknown[], self: unknown) => unknown,
  ): void {
    const methods = owner as Record<string, Method>;
    const original = methods[name];
    if (!original) return;
    methods[name] = function (...args) {
      return wrapper(() => original.apply(this, args), args, this);
    };
    this.#undo.push(() => (methods[name] = original));
  }
}
