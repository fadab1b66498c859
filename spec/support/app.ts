import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import {
  ApplicationResources,
  Command,
  Controller,
  SimpleCommandFactory,
  StackDispatcher,
  type CommandClass,
  type RequestHelper,
  type Settings,
  type Status,
} from "qframe";
import { internal } from "../../framework/internal";

const cleanUps: (() => unknown)[] = [];

afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** A temporary folder with these files. It is removed after the spec file's last test. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "spec-")));
  cleanUps.push(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** A command class of this name. If `run` returns nothing, it succeeds. */
export function command(
  name: string,
  run: (request: RequestHelper) => Status | void | Promise<Status | void> = () => {},
  statics: Partial<Pick<typeof Command, "methods" | "guards" | "internal">> = {},
): CommandClass {
  class Made extends Command {
    protected async doExecute(request: RequestHelper) {
      return (await run(request)) ?? Command.CMD_SUCCESS;
    }
  }
  return Object.assign(Object.defineProperty(Made, "name", { value: name }), statics);
}

export interface AppPlan {
  /** Views, application.ini and public files, by path from the root. */
  files?: Record<string, string | Uint8Array>;
  /** The first is the default command, unless `init` sets another. */
  commands?: CommandClass[];
  /** Conditions, filters and the like. */
  init?: (app: PlannedApp) => void;
  open?: (app: PlannedApp) => void | Promise<void>;
  settings?: Settings;
  dev?: boolean;
}

export class PlannedApp extends ApplicationResources {
  readonly commands = new SimpleCommandFactory();
  readonly dispatcher = new StackDispatcher("views");

  constructor(private readonly plan: AppPlan) {
    super();
  }

  init() {
    for (const each of this.plan.commands ?? []) this.commands.addCommand(each);
    if (this.plan.commands?.[0]) this.commands.setDefaultCommand(this.plan.commands[0]);
    this.plan.init?.(this);
  }

  override open() {
    return this.plan.open?.(this);
  }

  getCommandFactory() {
    return this.commands;
  }

  getDispatcher() {
    return this.dispatcher;
  }
}

/** A logger that keeps its entries. */
export function memoryLogger() {
  const logs: { level: string; message: string; err?: Error; [detail: string]: unknown }[] = [];
  const method = (level: string) => (details: object | string, message?: string) =>
    void logs.push({ level, message: message ?? "", ...(details as object) });
  const [debug, info, warn, error] = ["debug", "info", "warn", "error"].map(method);
  return { logs, logger: { debug: debug!, info: info!, warn: warn!, error: error! } };
}

/** Starts an app in a temporary root. It is closed after the spec file's last test. */
export async function startApp(plan: AppPlan) {
  const root = folderWith(plan.files);
  const { logs, logger } = memoryLogger();
  const session = { secret: "a secret that only the specs ever use", ...plan.settings?.session };
  const settings = { logger, ...plan.settings, session };
  const controller = await Controller.create(new PlannedApp(plan), {
    root,
    dev: plan.dev,
    settings,
  });
  cleanUps.push(() => {
    // A test of a deadline may leave a command that never ends.
    controller[internal].running.giveUpLate();
    return controller.close().catch(() => {});
  });

  /** One request through `controller.fetch`, with its body read. */
  async function send(path: string, init?: RequestInit) {
    const response = await controller.fetch(new Request(`http://app.test${path}`, init));
    return { status: response.status, headers: response.headers, text: await response.text() };
  }

  /** A POST of an urlencoded body, unless the headers say otherwise. */
  function post(
    path: string,
    body: RequestInit["body"] = "",
    headers: Record<string, string> = {},
  ) {
    const type = typeof body === "string" && {
      "content-type": "application/x-www-form-urlencoded",
    };
    return send(path, { method: "POST", body, headers: { ...type, ...headers } });
  }

  return { controller, root, logs, send, post };
}
