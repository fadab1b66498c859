import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { Checker, type Finding } from "../../analysis";
import type { EditedApp } from "../../lsp/EditedApp";
import { decodeText } from "../../routing/decodeText";
import { faultOf } from "../explain";
import type { App } from "../findApp";
import { isCode, listFolder, listProject } from "../listProject";
import { startUpFinding } from "../startUpFinding";
import type { AppLoader } from "./AppLoader";
import { outlineOf, syntaxFaultIn } from "./outlines";

/**
 * A checker that follows an app's files, saved or not. While the code does not parse or the app
 * does not load, it keeps its last good state, and gives the reason as one more finding.
 */
export class WarmChecker implements EditedApp {
  readonly root: string;
  checker: Checker | undefined;
  /** The files whose change the checker has not been told of. */
  readonly #changed = new Set<string>();
  readonly #files: Set<string>;
  readonly #syntaxFaults = new Map<string, Finding>();
  /** The latest text that parsed, of each edited file. */
  readonly #lastParsed = new Map<string, string | undefined>();
  /** The file whose text the checker has been given although it does not parse. */
  #halfTyped: string | undefined;
  #loadFault: Finding | undefined;
  #needsLoad = true;
  #hasSavedCode = false;
  #lastGood: Finding[] = [];
  #isCurrent = false;

  constructor(
    private readonly app: App,
    private readonly loader: AppLoader,
  ) {
    this.root = app.root;
    this.#files = new Set(listProject(app.root).files);
  }

  /** Whether code has been saved that this process cannot load a second time. */
  get isSpent(): boolean {
    return this.#hasSavedCode && !this.loader.canReload;
  }

  get fault(): Finding | undefined {
    return [...this.#syntaxFaults.values()][0] ?? this.#loadFault;
  }

  edit(file: string, text: string | undefined): void {
    const before = this.textOf(file);
    if (!this.#lastParsed.has(file)) this.#lastParsed.set(file, before);
    if (text === undefined) this.loader.unsaved.delete(file);
    else this.loader.unsaved.set(file, text);
    if (this.textOf(file) !== before) this.#changed.add(file);
  }

  hearOfDisk(files: readonly string[]): void {
    for (const file of files) {
      const isThere = existsSync(file);
      const isNewOrGone = isThere !== this.#files.has(file);
      if (isThere) this.#files.add(file);
      else this.#files.delete(file);
      this.#needsLoad ||= isNewOrGone;
      this.#hasSavedCode ||= isCode(file);
      if (isNewOrGone || !this.loader.unsaved.has(file)) this.#changed.add(file);
    }
  }

  textOf(file: string): string | undefined {
    return this.loader.unsaved.get(file) ?? readText(file);
  }

  codeFiles(): string[] {
    const skipped = ["dist", "data", "coverage"].map((name) => resolve(this.root, name));
    const isWanted = (path: string, name: string): boolean =>
      !/^(\.|node_modules$)/.test(name) && !skipped.includes(path);
    return listFolder(this.root, isWanted).files.filter(isCode);
  }

  /**
   * Takes in all changes so far, with as little work as they allow. Code that does not parse counts
   * only if the next question is about its own file, whose positions must be those of the editor.
   */
  async catchUp(askedAbout?: string): Promise<void> {
    if (this.#halfTyped)
      this.checker!.update(this.#halfTyped, this.#lastParsed.get(this.#halfTyped));
    // A spec or a browser's script is no part of the app, unless a later change imports it.
    const own = [...this.#changed].filter((file) => !isCode(file) || this.#isAppCode(file));
    const taken = this.#needsLoad || own.some(isCode) ? [...this.#changed] : own;
    for (const file of taken) {
      this.#changed.delete(file);
      this.#isCurrent = false;
      const text = this.textOf(file);
      if (isCode(file) && own.includes(file)) this.#checkSyntax(file, text);
      this.#needsLoad ||= this.#changesWiring(file, text);
      if (this.#syntaxFaults.has(file)) continue;
      this.#lastParsed.set(file, text);
      this.checker?.update(file, this.loader.unsaved.get(file));
    }
    const mayLoad = this.#syntaxFaults.size === 0 || !this.checker;
    if (this.#needsLoad && mayLoad) await this.#load();
    this.#halfTyped = askedAbout && this.#syntaxFaults.has(askedAbout) ? askedAbout : undefined;
    if (this.#halfTyped) this.checker!.update(this.#halfTyped, this.textOf(this.#halfTyped));
  }

  findings(): Finding[] {
    // With half-typed code, or a wiring that is out of date, most findings would be false.
    if (!this.#isCurrent && !this.fault) {
      this.#lastGood = this.checker!.findings();
      this.#isCurrent = true;
    }
    const faults = this.#syntaxFaults.size > 0 ? this.#syntaxFaults.values() : [this.#loadFault];
    const told = [...faults].filter((fault) => fault !== undefined);
    return [
      ...told,
      ...this.#lastGood.filter(({ file }) => !told.some((one) => one.file === file)),
    ];
  }

  async findingsWith(texts: ReadonlyMap<string, string>): Promise<Finding[]> {
    const before = [...texts.keys()].map((file) => [file, this.loader.unsaved.get(file)] as const);
    try {
      for (const [file, text] of texts) this.edit(file, text);
      await this.catchUp();
      return this.findings();
    } finally {
      for (const [file, text] of before) this.edit(file, text);
    }
  }

  #isAppCode(file: string): boolean {
    return (
      !this.checker ||
      this.#syntaxFaults.has(file) ||
      this.loader.texts.has(file) ||
      this.checker.summary().program.program.getSourceFile(file) !== undefined
    );
  }

  #checkSyntax(file: string, text: string | undefined): void {
    const fault = text === undefined || !this.checker ? undefined : syntaxFaultIn(file, text);
    if (fault) this.#syntaxFaults.set(file, startUpFinding(fault, this.app));
    else this.#syntaxFaults.delete(file);
  }

  #changesWiring(file: string, text: string | undefined): boolean {
    const { texts, reachedFromApp, canReload } = this.loader;
    if (file.endsWith(".ejs") || (isCode(file) && !canReload)) return false;
    if (this.#loadFault) return true;
    const loaded = texts.get(file);
    if (loaded === undefined || loaded === text) return false;
    if (text === undefined || !isCode(file) || reachedFromApp.has(file)) return true;
    return outlineOf(file, loaded) !== outlineOf(file, text);
  }

  async #load(): Promise<void> {
    this.#needsLoad = false;
    this.#hasSavedCode = false;
    this.#isCurrent = false;
    let loaded;
    try {
      loaded = await this.loader.load();
    } catch (error) {
      this.#loadFault = startUpFinding(faultOf(error), this.app);
      return;
    }
    this.#loadFault = undefined;
    this.checker ??= new Checker({ root: this.root, appFile: this.app.file });
    this.checker.takeWiring(loaded.wiring, loaded.className);
  }
}

function readText(file: string): string | undefined {
  try {
    return decodeText(readFileSync(file));
  } catch {
    // It has just gone, or is a folder.
    return undefined;
  }
}
