// Never run. types.spec.ts compiles it, so each @ts-expect-error marks a line that must not compile.
import {
  ApplicationResources,
  Command,
  Controller,
  json,
  redirect,
  redirectTo,
  RequestHelper,
  respond,
  SimpleCommandFactory,
  StackDispatcher,
  view,
  type Guard,
} from "qframe";
import { openDatabase } from "qframe/database";
import { replaceKeywords } from "qframe/iterators";
import { createTestClient } from "qframe/testing";
import * as v from "valibot";
import { z } from "zod";

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

class Mailer {
  private constructor(readonly host: string) {}
  static open = () => new Mailer("localhost");
}

abstract class Clock {
  abstract now(): number;
}

export class Forms extends Command {
  static override methods = ["POST"];
  static override internal = true;
  static override guards: Guard[] = [() => true, async () => "signed-out"];

  // No return type: the constants must not widen to a plain number.
  protected async doExecute(request: RequestHelper) {
    const form = await request.readForm(z.object({ seats: z.number(), day: z.coerce.date() }));
    // @ts-expect-error The data is only there once the form is known to be valid.
    void form.data.seats;
    if (!form.valid) return Command.CMD_ERROR;
    exactly<{ seats: number; day: Date }>()(form.data);
    // @ts-expect-error The schema has no such field.
    void form.data.seat;

    const query = await request.readQuery(v.object({ q: v.optional(v.string(), "") }));
    if (query.valid) exactly<string>()(query.data.q);
    // @ts-expect-error A plain object is no schema.
    await request.readForm({ seats: Number });
    return Command.CMD_SUCCESS;
  }

  async status(request: RequestHelper) {
    exactly<200 | 500>()(await this.doExecute(request));
  }
}

export async function requests(request: RequestHelper) {
  exactly<string | undefined>()(request.getParam("id"));
  exactly<number | undefined>()(request.getInt("id"));
  exactly<number>()(request.requireInt("id"));
  exactly<unknown>()(request.getVar("user"));
  exactly<string | undefined>()((await request.getSession()).get<string>("user"));
  exactly<Mailer>()(request.getService(Mailer));
  exactly<Clock>()(request.getService(Clock));
  // @ts-expect-error A service is asked for by its class.
  request.getService("Mailer");
  request.url(Forms, { id: 3, tags: ["a", "b"], page: undefined }, { language: "de" });
  request.url("Forms", { user: { id: 3 } });
  // @ts-expect-error A URL cannot hold a symbol.
  request.url("Forms", { user: Symbol() });
  // @ts-expect-error Only the controller makes one.
  new RequestHelper();
}

export class Silent extends Command {
  // @ts-expect-error A command must return a status.
  protected doExecute(): void {}
}

// @ts-expect-error A guard that returned the user would refuse everybody.
export const guard: Guard = () => ({ name: "user" });

export class App extends ApplicationResources {
  readonly commands = new SimpleCommandFactory();
  readonly dispatcher = new StackDispatcher("views");

  init() {
    this.commands.addCommand(Forms);
    // @ts-expect-error It is no command.
    this.commands.addCommand(Date);
    this.dispatcher.addCondition(Forms, view("feed", { status: 201 }), "sold-out");
    this.dispatcher.addCondition("*", json("a", "b"));
    this.dispatcher.addCondition(
      Forms,
      redirect(Forms, (request) => ({ id: request.getInt("id") })),
    );
    this.dispatcher.addCondition(
      Forms,
      redirectTo((request) => request.getParam("next")),
    );
    this.dispatcher.addStackCondition([["Forms"], [Forms, Command.CMD_ERROR]], "main");
    // @ts-expect-error The status comes last.
    this.dispatcher.addCondition(Forms, Command.CMD_ERROR, "main");
    // @ts-expect-error Only the functions make a target.
    this.dispatcher.addCondition(Forms, { kind: "json", names: [] });
    // @ts-expect-error It must make a Response.
    respond(() => "text");

    this.configure({
      languages: ["en"],
      limits: { fields: 10 },
      headers: { "x-frame-options": false },
    });
    // @ts-expect-error There is no such setting.
    this.configure({ language: "en" });
    this.addFilter(async (request) => request.saveVar("year", 2030));
    // @ts-expect-error A filter cannot refuse.
    this.addFilter(() => false);
    this.addService(Mailer, Mailer.open());
    this.addService(Clock, { now: Date.now });
    // @ts-expect-error The instance must be of that class.
    this.addService(Mailer, { now: Date.now });
  }

  getCommandFactory = () => this.commands;
  getDispatcher = () => this.dispatcher;
}

export async function entryPoints() {
  // @ts-expect-error It takes an instance.
  await Controller.create(App);
  exactly<{ url: string }>()(await (await Controller.create(new App())).listen({ port: 0 }));

  const db = await openDatabase<{ tasks: { id: number } }>("sqlite::memory:");
  exactly<{ id: number }[]>()(await db.selectFrom("tasks").select("id").execute());
  // @ts-expect-error There is no such table.
  db.selectFrom("task");

  exactly<string>()(await replaceKeywords("{list=a}", { list: async (name) => name.trim() }));
  const page = await (await createTestClient(new App())).get("/");
  exactly<number>()((await page.submit({ seats: 2, vegan: true })).status);
}
