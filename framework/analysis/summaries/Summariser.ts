import { resolve } from "node:path";
import type { Wiring } from "../../controller/wire";
import type { Condition } from "../../dispatch/Conditions";
import { commandKey } from "../../routing/CommandName";
import { effectsOf } from "../domain/effects";
import { AbstractInterpreter } from "../interpreter/AbstractInterpreter";
import { KnownLibraries } from "../libraries/KnownLibraries";
import { AppProgram } from "../program/AppProgram";
import { memoize } from "../program/memoize";
import type { View } from "../program/View";
import { ViewFiles } from "../program/ViewFiles";
import type { Workspace } from "../program/Workspace";
import type { AppSummary } from "./AppSummary";
import type { CommandSummary } from "./commands/CommandSummary";
import { summariseCommand } from "./commands/summariseCommand";
import { DataSummary } from "./database/DataSummary";
import { addressesOfCommand, addressesOfConditions, addressesOfPage } from "./links/addresses";
import { LinkFollower } from "./links/LinkFollower";
import { siteKey } from "../program/sites";
import { PageCache } from "./PageCache";
import type { Page } from "./pages/Page";
import { Setup } from "./Setup";
import { ViewSummary, type TypedView } from "./views/ViewSummary";
import { ViewTyper } from "./views/ViewTyper";

/** The app's `ApplicationResources` class. */
export interface AppClass {
  readonly name: string;
  readonly file: string;
}

/** A summary holds the program that it was made with. After edits of more files, all are made afresh. */
const maxEditedFiles = 12;

/** Keeps the summaries of one wiring. Each is made again only when a file that it read has changed. */
export class Summariser {
  readonly #libraries = new KnownLibraries();
  readonly #interpreter: AbstractInterpreter;
  readonly #viewFiles: ViewFiles;
  readonly #follower: LinkFollower;
  readonly #typer = new ViewTyper();
  readonly #commands = new Map<string, CommandSummary>();
  readonly #changedCode = new Set<string>();
  readonly #editedFiles = new Set<string>();
  #views = new Map<string, ViewSummary>();
  #setup!: Setup;
  #pages!: PageCache;
  #data: DataSummary | undefined;

  readonly #addressesOfPage = memoize((page: Page) => addressesOfPage(page, this.#linking));
  readonly #addressesOfCommand = memoize((command: CommandSummary) =>
    addressesOfCommand(command, this.#linking),
  );

  constructor(
    private readonly wiring: Wiring,
    private readonly appClass: AppClass,
    private readonly workspace: Workspace,
  ) {
    this.#interpreter = new AbstractInterpreter(this.#compile(), this.#libraries);
    this.#viewFiles = new ViewFiles(wiring.views, workspace);
    this.#follower = new LinkFollower(wiring);
    this.#start();
  }

  /** Hears that the text of a file has changed. */
  forget(file: string): void {
    const view = this.#viewFiles.all.get(file);
    if (view) this.#viewFiles.reread(view);
    else this.#changedCode.add(file);
  }

  summarise(): AppSummary {
    this.#takeChangedCode();
    const { wiring } = this;
    const { app } = this.#interpreter;
    const commands = this.#summariseCommands();
    const { pages, shown, renderings, gaps } = this.#pages.pagesOf([...commands.values()]);
    const views = this.#summariseViews(pages, shown);
    const includes = [...views.values()].flatMap((view) => view.events("include"));
    const effects = [...commands.values(), ...pages].flatMap((one) => one.effects);
    let data: DataSummary | undefined;
    let typed: ReadonlyMap<View, TypedView> | undefined;
    return {
      wiring,
      setup: this.#setup,
      program: app,
      viewFiles: this.#viewFiles,
      publicFiles: this.#follower.files,
      commands,
      views,
      pages,
      addresses: this.#addressesOf([...commands.values()], pages),
      renderings,
      savedNames: new Set(effectsOf("save", effects).map(({ name }) => name)),
      hasComputedViews:
        !this.#setup.isTabular ||
        includes.some(({ isComputed }) => isComputed) ||
        renderings.some(({ names }) => !names) ||
        [...views.values()].some((view) => view.events("unfinished").length > 0),
      gaps: [...gaps, ...[this.#setup, ...commands.values(), ...pages].flatMap((one) => one.gaps)],
      data: () => (data ??= this.#summariseData([...commands.values()])),
      typedViews: () => (typed ??= this.#typer.typeViews([...views.values()], app)),
    };
  }

  get #linking(): { wiring: Wiring; follower: LinkFollower } {
    return { wiring: this.wiring, follower: this.#follower };
  }

  #compile(): AppProgram {
    const files = [...this.wiring.commands.entries.values()].flatMap(({ file }) => file ?? []);
    return new AppProgram(this.workspace, [this.appClass.file, ...files]);
  }

  /** Every summary depends on the filters, wrappers and conditions that `init()` adds. */
  #start(): void {
    const { wiring, appClass } = this;
    const interpreter = this.#interpreter;
    const setup = (this.#setup = new Setup(wiring, appClass.name, appClass.file, interpreter));
    this.#libraries.services = setup.services;
    this.#libraries.guardedFolders = setup.pipeline.guardedFolders;
    this.#pages = new PageCache({ wiring, setup, interpreter }, this.#viewFiles);
    this.#commands.clear();
    this.#editedFiles.clear();
  }

  /** A summary has read the files of the functions that it entered, and all that those import. */
  #takeChangedCode(): void {
    const before = this.#interpreter.app;
    const changed = [...this.#changedCode].filter((file) => /\.([cm]?[jt]s|json)$/.test(file));
    this.#changedCode.clear();
    if (changed.length === 0) return;
    const stale = before.dependentsOf(changed);
    const now = this.#compile();
    this.#interpreter.replaceApp(now);
    this.#data = undefined;

    const isOwn = (file: string): boolean =>
      before.files.some((one) => resolve(one.fileName) === file);
    const changesTheSame =
      before.changedNames.size === now.changedNames.size &&
      [...now.changedNames].every((name) => before.changedNames.has(name));
    for (const file of changed) this.#editedFiles.add(file);
    const touchesAll = stale.has(this.appClass.file) || !changesTheSame || !changed.every(isOwn);
    if (touchesAll || this.#editedFiles.size > maxEditedFiles) return this.#start();
    for (const [name, { site, functions }] of this.#commands) {
      const files = [
        site.file,
        ...[...functions].map((one) => resolve(one.getSourceFile().fileName)),
      ];
      if (files.some((file) => stale.has(file))) this.#commands.delete(name);
    }
  }

  #summariseCommands(): Map<string, CommandSummary> {
    const { wiring } = this;
    const conditions = new Map<string, Condition[]>();
    for (const condition of wiring.conditions?.all ?? []) {
      const key = commandKey(condition.command);
      conditions.set(key, [...(conditions.get(key) ?? []), condition]);
    }
    const context = { wiring, setup: this.#setup, interpreter: this.#interpreter };
    return new Map(
      [...wiring.commands.entries].map(([key, entry]) => {
        const known = this.#commands.get(entry.name);
        const summary = known ?? summariseCommand(entry, conditions.get(key) ?? [], context);
        this.#commands.set(entry.name, summary);
        return [entry.name, summary];
      }),
    );
  }

  #summariseData(commands: readonly CommandSummary[]): DataSummary {
    if (!this.#data?.isCurrent)
      this.#data = new DataSummary(this.#setup, commands, this.#interpreter);
    return this.#data;
  }

  #summariseViews(pages: readonly Page[], shown: ReadonlySet<View>): Map<string, ViewSummary> {
    const pagesByView = new Map(
      [...this.#viewFiles.all.values()].map((view) => [view, [] as Page[]]),
    );
    for (const page of pages)
      for (const view of page.events.keys()) pagesByView.get(view)?.push(page);
    const earlier = this.#views;
    this.#views = new Map();
    for (const [view, own] of pagesByView) {
      const before = earlier.get(view.file);
      const isSame =
        before?.view === view &&
        before.isShown === shown.has(view) &&
        before.pages.length === own.length &&
        before.pages.every((page, index) => page === own[index]);
      this.#views.set(view.file, isSame ? before : new ViewSummary(view, own, shown.has(view)));
    }
    return this.#views;
  }

  /** A view that is walked alone adds only the addresses that no other page has. */
  #addressesOf(
    commands: readonly CommandSummary[],
    pages: readonly Page[],
  ): AppSummary["addresses"] {
    const known = [
      ...addressesOfConditions(this.#setup, this.#linking),
      ...commands.flatMap(this.#addressesOfCommand),
      ...pages.filter(({ role }) => role !== "alone").flatMap(this.#addressesOfPage),
    ];
    const sites = new Set(known.map(({ site }) => siteKey(site)));
    const alone = pages.filter(({ role }) => role === "alone").flatMap(this.#addressesOfPage);
    return [...known, ...alone.filter(({ site }) => !sites.has(siteKey(site)))];
  }
}
