import { effectsOf } from "../../domain/effects";
import { identity } from "../../domain/Identity";
import type { Effect, EffectOf, Value } from "../../domain/model";
import { emptyPath } from "../../domain/paths";
import { partsOf, unknown } from "../../domain/values";
import type { AbstractInterpreter } from "../../interpreter/AbstractInterpreter";
import { exportsAsObject } from "../../interpreter/names";
import { methodsOn } from "../../libraries/qframe/requestState";
import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import type { CommandSummary } from "../commands/CommandSummary";
import type { Gap } from "../Gap";
import type { Setup } from "../Setup";
import type { Database } from "./Database";
import { changesPlugins, findDatabases } from "./findDatabases";
import type { Query } from "./Query";
import { runMigrations } from "./runMigrations";
import { hasSqlite } from "./Scratch";

// These load Kysely, which an app without a database does not need.
const loadDatabase = () => require("./Database") as typeof import("./Database");
const loadQuery = () => require("./Query") as typeof import("./Query");

/** An app's databases, and what its code asks of them. It holds for one version of that code. */
export class DataSummary {
  readonly databases: readonly Database[];
  readonly gaps: readonly Gap[];
  /** What the methods of services do that no command calls. */
  readonly unreached: readonly Effect[];
  /** What the migrations do, as far as their source shows. */
  readonly inMigrations: readonly Effect[];

  constructor(
    setup: Setup,
    commands: readonly CommandSummary[],
    private readonly interpreter: AbstractInterpreter,
  ) {
    const { app } = interpreter;
    const openings = findDatabases(setup.effects, interpreter);
    const mayChange = openings.length > 0 && changesPlugins(app);
    const canCheck = openings.length > 0 && hasSqlite();
    this.databases = canCheck
      ? openings.map((one) => loadDatabase().databaseOf(one, mayChange, app.workspace))
      : [];
    const message = "SQLite could not be loaded, so SQL and tables are unchecked.";
    this.gaps = canCheck
      ? this.databases.flatMap(({ gap }) => gap ?? [])
      : openings
          .slice(0, 1)
          .map(({ node }) => ({ at: node, message, advice: "Install better-sqlite3." }));

    const entered = new Set(commands.flatMap(({ functions }) => [...functions]));
    const services = openings.length > 0 ? setup.services : [];
    this.unreached = services.flatMap(({ instance }) => this.#walkMethods(instance, entered));
    const at = { node: app.files[0]!, path: emptyPath, frame: interpreter.frame };
    this.inMigrations = openings
      .flatMap(({ given }) => (given ? partsOf(exportsAsObject(given, at)) : []))
      .flatMap((migration) => this.#walk(migration, "up", at.node));
  }

  /** Whether each migration is still as it was when it ran. */
  get isCurrent(): boolean {
    const { workspace } = this.interpreter.app;
    return this.databases.every(
      (one) => runMigrations(one.slices, workspace).scratch === one.scratch,
    );
  }

  /** The queries among the effects of a command, or of any other code. */
  readonly queriesIn = memoize((effects: readonly Effect[]): readonly Query[] =>
    effectsOf("query", effects).flatMap((effect) => this.#queriesOf(effect)),
  );

  /** The tables that a request reads and writes under these methods, with its guards and filters. */
  tablesOf(
    { effects }: CommandSummary,
    methods: readonly string[],
  ): { reads: string[]; writes: string[] } {
    const isReached = ({ path }: Effect): boolean =>
      methodsOn(path).some((method) => methods.includes(method));
    // It is SQLite that tells what a query touches.
    if (effectsOf("query", effects).some(isReached) && !hasSqlite()) {
      return { reads: ["(unknown)"], writes: ["(unknown)"] };
    }
    const queries = this.queriesIn(effects).filter(({ effect }) => isReached(effect));
    const writes = queries.flatMap(({ isWrite, writes }) =>
      isWrite && writes.length === 0 ? "(unknown)" : writes,
    );
    const reads = queries.flatMap((query) => query.reads);
    return { reads: [...new Set(reads)].sort(), writes: [...new Set(writes)].sort() };
  }

  #queriesOf(effect: EffectOf<"query">): Query[] {
    return hasSqlite() ? loadQuery().queriesOf(effect, this.databases, this.interpreter.app) : [];
  }

  #walkMethods(service: Value | undefined, entered: ReadonlySet<ts.Node>): Effect[] {
    const type = service?.content.kind === "object" ? service.content.class?.content : undefined;
    const methods = type?.kind === "class" ? type.node.members.filter(ts.isMethodDeclaration) : [];
    return methods
      .filter((method) => !entered.has(method))
      .flatMap(({ name }) => (ts.isIdentifier(name) ? this.#walk(service!, name.text, name) : []));
  }

  /** What a method does when nothing is known of its arguments. */
  #walk(self: Value, method: string, node: ts.Node): Effect[] {
    const { interpreter } = this;
    const args = Array.from({ length: 8 }, (_, index) =>
      unknown(identity.nth(identity.made(node), index)),
    );
    return interpreter.run((frame) => {
      const at = { node, path: emptyPath, frame };
      for (const { value } of interpreter.member(self, method, at))
        interpreter.invoke(value, { ...at, self, args });
    }).effects;
  }
}
