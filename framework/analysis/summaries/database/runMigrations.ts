import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { memoize } from "../../program/memoize";
import type { Workspace } from "../../program/Workspace";
import type { MigrationReport } from "./MigrationReport";
import { Scratch } from "./Scratch";
import type { Slice } from "./sliceOf";

export interface Migrated extends MigrationReport {
  /** It has no tables if the migrations did not finish. */
  readonly scratch: Scratch;
}

interface Slices {
  readonly migrations: Slice | undefined;
  readonly plugins: Slice | undefined;
}

const limitMs = 20_000;
const keptRuns = 16;
const runsIn = memoize((_: Workspace) => new Map<string, { result: Migrated; stamp: string }>());

/** The schema that migrations make. They run again only when a file that they read has changed. */
export function runMigrations(slices: Slices, workspace: Workspace): Migrated {
  const runs = runsIn(workspace);
  const input = JSON.stringify(slices);
  const known = runs.get(input);
  if (known && known.stamp === stampOf(known.result.paths)) return known.result;
  const report = slices.migrations || slices.plugins ? runApart(input, workspace.root) : {};
  const result = { ...report, scratch: new Scratch(report.definitions ?? []) };
  runs.set(input, { result, stamp: stampOf(result.paths) });
  if (runs.size > keptRuns) runs.delete(runs.keys().next().value!);
  return result;
}

/** Only a process of their own can be stopped when they hang, and be kept from writing files. */
function runApart(input: string, root: string): MigrationReport {
  const isStable = process.allowedNodeEnvironmentFlags.has("--permission");
  const args = [
    isStable ? "--permission" : "--experimental-permission",
    "--allow-fs-read=*",
    // SQLite is an addon. tsx needs the rest, and a cache.
    ...["--allow-addons", "--allow-worker", "--allow-child-process"],
    `--allow-fs-write=${join(tmpdir(), "tsx-*")}`,
    ...["--import", pathToFileURL(require.resolve("tsx")).href],
    join(__dirname, `migrateScratch${extname(__filename)}`),
  ];
  const { output, error } = spawnSync(process.execPath, args, {
    cwd: root,
    env: { ...process.env, NODE_OPTIONS: "" },
    input,
    stdio: ["pipe", "ignore", "ignore", "pipe"],
    encoding: "utf8",
    timeout: limitMs,
    killSignal: "SIGKILL",
    maxBuffer: Infinity,
  });
  const parts = (output?.[3] ?? "").split("\n").slice(0, -1);
  const ending = error ? `it did not end within ${limitMs / 1000} seconds` : "it never finished";
  return Object.assign({ error: ending }, ...parts.map((part) => JSON.parse(part) as object));
}

/** Differs once one of these files, or a file in one of these folders, has changed. */
function stampOf(paths: readonly string[] = []): string {
  const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });
  const filesOf = (path: string): string[] =>
    statOf(path)?.isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path];
  return paths
    .flatMap(filesOf)
    .map((file) => `${file} ${statOf(file)?.mtimeMs}`)
    .join("\n");
}
