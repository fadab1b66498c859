// Compares the CPU time of a cold `qframe check` with that of a cold `tsc`, on the demo and on generated apps.
// It needs Linux and `perf`.
// Usage: node bench/check.mjs [--runs 5] [demo] [commands...]   (default: demo 200 2000; build first with `npm run prepare`)
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { generate, program, repository, withApp, writeFiles } from "./harness/generatedApp.mjs";
import { format, ratio, summary } from "./harness/measure.mjs";

const { values: options, positionals } = parseArgs({
  options: { runs: { type: "string", default: "5" } },
  allowPositionals: true,
});

/**
 * Runs a program of Node's with an empty temporary folder, where tsx and Node keep their caches.
 * Only `perf` also counts the processes that nobody waits for, as esbuild's is.
 */
function runCold(root, script, ...args) {
  const temporary = mkdtempSync(join(tmpdir(), "qframe-cold-"));
  try {
    const node = [process.execPath, "-r", join(root, "probe.cjs"), script, ...args];
    const run = spawnSync("perf", ["stat", "-x", ";", "-e", "task-clock", ...node], {
      cwd: root,
      env: { ...process.env, TMPDIR: temporary, LC_ALL: "C" },
      encoding: "utf8",
      maxBuffer: 2 ** 28,
      timeout: 600_000,
    });
    const [, milliseconds] = /^([\d.]+);msec;task-clock/m.exec(run.stderr ?? "") ?? [];
    if (!milliseconds) throw new Error(`"perf stat" gave no time.\n${run.error ?? run.stderr}`);
    const [, kilobytes] = /^peak (\d+)$/m.exec(run.stderr) ?? [];
    return { ...run, seconds: milliseconds / 1000, megabytes: kilobytes / 1024 };
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}

function runBoth(label, root, errors) {
  const check = runCold(root, program, "check", "--json");
  const found = JSON.parse(check.stdout || "null")?.filter(({ severity }) => severity === "error");
  if (found?.length !== errors)
    throw new Error(`${label}: expected ${errors} errors.\n${check.stdout}${check.stderr}`);
  const tsc = runCold(root, join(repository, "node_modules/typescript/bin/tsc"));
  if (tsc.status !== 0) throw new Error(`${label}: tsc failed.\n${tsc.stdout}`);
  return { check: check.seconds, tsc: tsc.seconds, megabytes: check.megabytes };
}

function measure(label, fill, errors) {
  return withApp((root) => {
    fill(root);
    writeFileSync(
      join(root, "probe.cjs"),
      `if (require("node:worker_threads").isMainThread) process.on("exit", () => console.error("peak " + process.resourceUsage().maxRSS));`,
    );

    const all = Array.from({ length: Number(options.runs) }, () => runBoth(label, root, errors));
    const each = (key) => all.map((run) => run[key]);
    const of = (key, digits) => format(summary(each(key)), digits);
    const times = format(ratio(each("check"), each("tsc")), 2);
    console.log(
      `${label.padEnd(24)} check ${of("check", 1)} s, tsc ${of("tsc", 1)} s, ratio ${times}, ${of("megabytes", 0)} MB`,
    );
  });
}

function copyDemo(root) {
  for (const name of "app.ts application.ini my_commands views facade migrations public".split(
    " ",
  )) {
    cpSync(join(repository, name), join(root, name), { recursive: true });
  }
}

console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}. Times are CPU time, with that of child processes.`,
);
for (const app of positionals.length > 0 ? positionals : ["demo", "200", "2000"]) {
  if (app === "demo") await measure("the demo", copyDemo, 0);
  else
    await measure(
      `${app} commands and views`,
      (root) => writeFiles(root, generate(Number(app))),
      1,
    );
}
