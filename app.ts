import {
  ApplicationResources,
  Command,
  json,
  redirect,
  redirectTo,
  SimpleCommandFactory,
  SimpleDispatcher,
  view,
  type CommandFactory,
  type Dispatcher,
} from "qframe";
import { openDatabase } from "qframe/database";
import { DataIterators } from "qframe/iterators";
import { EditorPassword } from "./facade/EditorPassword";
import { GuessLimiter } from "./facade/GuessLimiter";
import { PageFacade } from "./facade/PageFacade";
import type { Tables } from "./facade/Tables";
import { TaskFacade } from "./facade/TaskFacade";
import { migrations } from "./migrations";
import { adopting } from "./migrations/adopting";
import { checkAdoptable } from "./migrations/checkAdoptable";
import { editorIsOn, keepText, signedIn } from "./my_commands/access";
import { placeInList } from "./my_commands/placeInList";

/** No script runs, whoever wrote it. Inline styles stay, for the pages that editors write. */
const contentSecurityPolicy = [
  "default-src 'self'",
  "script-src 'none'",
  "object-src 'none'",
  "style-src 'self' 'unsafe-inline'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'self'",
].join("; ");

/** Well within a request's deadline, so that a save which meets a lock can show its form again. */
const lockWaitMs = 5_000;

/** A task list, with pages that editors keep. */
export default class ApplicationResourcesImpl extends ApplicationResources {
  private readonly commands = new SimpleCommandFactory();
  private readonly dispatcher = new SimpleDispatcher("views");

  /** Specs pass an environment of their own. */
  constructor(private readonly env: Record<string, string | undefined> = process.env) {
    super();
  }

  init(): void {
    this.configure({
      headers: { "content-security-policy": contentSecurityPolicy },
      trustProxy: this.env.TRUST_PROXY?.match(/[^\s,]+/g) ?? undefined,
      requireGuards: true,
    });
    this.commands.addPackage("my_commands");
    this.commands.guardPackage("my_commands/editor", [keepText, editorIsOn, signedIn]);
    this.commands.setDefaultCommand("MyDefault");
    this.addTaskConditions();
    this.addPageConditions();
    this.addEditorConditions();
    this.dispatcher.addCondition("Health", json("healthy"));
  }

  override async open(): Promise<void> {
    const dsn = this.env.DATABASE_URL || "sqlite:data/tasks.db";
    await checkAdoptable(dsn);
    const db = await openDatabase<Tables>(dsn, { migrations: adopting(migrations), lockWaitMs });
    this.onClose(() => db.destroy());
    const iterators = await DataIterators.open(dsn, {
      readerDsn: this.env.READER_DATABASE_URL || undefined,
      lockWaitMs,
    });
    this.onClose(() => iterators.close());

    this.addService(TaskFacade, new TaskFacade(db));
    this.addService(PageFacade, new PageFacade(db));
    this.addService(DataIterators, iterators);
    this.addService(EditorPassword, new EditorPassword(this.env.ADMIN_PASSWORD));
    this.addService(GuessLimiter, new GuessLimiter(db));
  }

  getCommandFactory(): CommandFactory {
    return this.commands;
  }

  getDispatcher(): Dispatcher {
    return this.dispatcher;
  }

  private addTaskConditions(): void {
    const { dispatcher } = this;
    // After a POST, CMD_ERROR alone would be a 422, which blames the visitor.
    const failed = view("error", { status: 500 });
    dispatcher.addCondition("MyDefault", "main");
    dispatcher.addCondition("MyDefault", "error", Command.CMD_ERROR);

    dispatcher.addCondition("ShowTask", "task");
    dispatcher.addCondition("ShowTask", "error", Command.CMD_ERROR);

    dispatcher.addCondition("AddTask", "add");
    dispatcher.addCondition("AddTask", redirect("MyDefault"), Command.CMD_SUCCESS);
    dispatcher.addCondition("AddTask", view("add", { status: 503 }), "not-saved");

    dispatcher.addCondition("EditTask", "edit");
    dispatcher.addCondition("EditTask", redirect("ShowTask", placeInList), Command.CMD_SUCCESS);
    dispatcher.addCondition("EditTask", view("edit", { status: 409 }), "conflict");
    dispatcher.addCondition("EditTask", view("edit", { status: 503 }), "not-saved");
    dispatcher.addCondition("EditTask", view("add", { status: 404 }), "deleted");
    dispatcher.addCondition("EditTask", failed, "not-loaded");

    const back = redirectTo((request) => request.getParam("back"));
    const list = redirect("MyDefault", placeInList);
    dispatcher.addCondition("MarkTask", back, Command.CMD_SUCCESS);
    dispatcher.addCondition("MarkTask", list, "gone");
    dispatcher.addCondition("MarkTask", failed, Command.CMD_ERROR);

    dispatcher.addCondition("DeleteTask", "delete", Command.CMD_UNPROCESSED);
    dispatcher.addCondition("DeleteTask", back, Command.CMD_SUCCESS);
    dispatcher.addCondition("DeleteTask", list, "gone");
    dispatcher.addCondition("DeleteTask", failed, Command.CMD_ERROR);
  }

  private addPageConditions(): void {
    const { dispatcher } = this;
    dispatcher.addCondition("ListPages", "pages");
    dispatcher.addCondition("ShowPage", "page", Command.CMD_SUCCESS);

    const signIn = redirect("SignIn", (request) => ({ next: request.getUrl() }));
    dispatcher.addCondition("*", signIn, "signed-out");
    dispatcher.addCondition("*", "editor/resend", "signed-out-with-text");
    dispatcher.addCondition("*", "editor/off", "editor-off");

    const next = redirectTo((request) => request.getParam("next") || request.url("ShowEditor"));
    dispatcher.addCondition("SignIn", "editor/signIn");
    dispatcher.addCondition("SignIn", next, Command.CMD_SUCCESS);
    dispatcher.addCondition("SignIn", view("editor/signIn", { status: 429 }), "too-many-guesses");
    dispatcher.addCondition("SignOut", redirect("MyDefault"));
  }

  private addEditorConditions(): void {
    const { dispatcher } = this;
    const overview = redirect("ShowEditor");
    dispatcher.addCondition("ShowEditor", "editor/overview");

    dispatcher.addCondition("EditPage", "editor/page");
    dispatcher.addCondition("EditPage", "editor/page", "previewed");
    dispatcher.addCondition("EditPage", overview, Command.CMD_SUCCESS);
    dispatcher.addCondition("EditPage", view("editor/page", { status: 409 }), "conflict");
    dispatcher.addCondition("EditPage", view("editor/page", { status: 503 }), "not-saved");
    dispatcher.addCondition("DeletePage", "editor/deletePage");
    dispatcher.addCondition("DeletePage", overview, Command.CMD_SUCCESS);

    dispatcher.addCondition("EditIterator", "editor/iterator");
    dispatcher.addCondition("EditIterator", "editor/iterator", "previewed");
    dispatcher.addCondition("EditIterator", overview, Command.CMD_SUCCESS);
    dispatcher.addCondition("EditIterator", view("editor/iterator", { status: 409 }), "conflict");
    dispatcher.addCondition("EditIterator", view("editor/iterator", { status: 503 }), "not-saved");
    dispatcher.addCondition("DeleteIterator", "editor/deleteIterator");
    dispatcher.addCondition("DeleteIterator", overview, Command.CMD_SUCCESS);
  }
}
