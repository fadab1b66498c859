import { execFileSync, type ChildProcess } from "node:child_process";
import { cpSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Settings } from "qframe";
import { checkout, installLimitMs, makeOnce, runFolder } from "../package/packed";
import { launch, launchFixture } from "./fixtures/launch.cjs";

export interface Served {
  url: string;
  lines: string[];
  child: ChildProcess;
  exited: Promise<number | string>;
  /** Resolves to the exit code, or the signal that ended it. */
  stop(signal?: NodeJS.Signals): Promise<number | string>;
}

const cleanUps: (() => unknown)[] = [];
const built = join(runFolder, "built");

beforeAll(() => makeOnce(built, build), installLimitMs);

/** Compiles the package and the demo from today's sources. The checkout's own builds stay as they are. */
function build() {
  const dist = join(built, "dist");
  const flags = ["--project", checkout, "--noCheck", "--noEmit", "false", "--outDir", dist];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags]);
  renameSync(join(dist, "framework"), join(built, "lib"));
  for (const name of ["application.ini", "views", "public"]) {
    cpSync(join(checkout, name), join(dist, name), { recursive: true });
  }
  cpSync(join(checkout, "package.json"), join(built, "package.json"));
  symlinkSync(join(checkout, "node_modules"), join(built, "node_modules"), "junction");
}

afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/** The demo under `qframe start`, until the test ends. */
export async function serveDemo(env: Record<string, string>): Promise<Served> {
  const server = await launch(built, built, env);
  cleanUps.push(() => server.stop("SIGKILL"));
  return server;
}

interface FixtureOptions {
  /** A folder in fixtures/. Default: "app". */
  app?: string;
  files?: Record<string, string>;
  env?: Record<string, string>;
  /** Options of prlimit. */
  caps?: string[];
  logFile?: string;
}

/** A fixture app under `qframe start`, until the test ends. */
export async function serveFixture(
  settings?: Settings,
  options?: FixtureOptions,
): Promise<Served & { folder: string; uploads: string }> {
  const server = await launchFixture(built, settings, options);
  cleanUps.push(server.remove);
  return server;
}

/** The entries of a server's log so far, but for slow queries: a busy disk can make any query one. */
export function entriesOf({ lines }: { lines: string[] }) {
  const entries = lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  return entries.filter(({ msg }) => msg !== "A query was slow");
}
