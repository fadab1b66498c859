// Times `qframe lsp` from an edit to its finding, against a cold `tsc` of the same app, and watches its memory.
// Usage: node bench/editor.mjs [--edits 1000] [commands...]   (default: 25 200; build first with `npm run prepare`)
import { spawn, spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { createMessageConnection } from "vscode-languageserver/node";
import { generate, program, repository, withApp, writeFiles } from "./harness/generatedApp.mjs";
import { summary } from "./harness/measure.mjs";

const options = {
  edits: { type: "string", default: "1000" },
  runs: { type: "string", default: "21" },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const sizes = positionals.length > 0 ? positionals.map(Number) : [25, 200];

/** Makes a process say its CPU time: `tsc` when it ends, and the checker's at each signal. */
const probe = `
const say = (heap) => {
  const { user, system } = process.cpuUsage();
  console.error("usage", JSON.stringify({ pid: process.pid, cpu: (user + system) / 1000, heap }));
};
if (!require("node:worker_threads").isMainThread);
else if (process.argv[1].endsWith("tsc")) process.on("exit", () => say());
else if (process.send) {
  process.on("SIGUSR2", () => say());
  process.on("SIGHUP", () => (gc(), say(process.memoryUsage().heapUsed / 2 ** 20)));
  say();
}`;

function timeTsc(root) {
  const started = performance.now();
  const args = ["-r", "./probe.cjs", join(repository, "node_modules/typescript/bin/tsc")];
  const run = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  if (run.status !== 0) throw new Error(`tsc failed:\n${run.stdout}${run.stderr}`);
  return {
    wall: performance.now() - started,
    cpu: JSON.parse(/^usage (.*)$/m.exec(run.stderr)[1]).cpu,
  };
}

async function openEditor(root) {
  const args = ["--expose-gc", "-r", "./probe.cjs", program, "lsp", "--stdio"];
  const server = spawn(process.execPath, args, { cwd: root });
  const events = new EventEmitter();
  createInterface(server.stderr).on("line", (line) =>
    line.startsWith("usage ")
      ? events.emit("usage", JSON.parse(line.slice(6)))
      : console.error(line),
  );
  const connection = createMessageConnection(server.stdout, server.stdin);
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => {
    for (const { message } of diagnostics) events.emit(`finding ${/"(\w+)"/.exec(message)?.[1]}`);
  });
  connection.listen();
  const next = async (name) =>
    (await once(events, name, { signal: AbortSignal.timeout(600_000) }))[0];
  await connection.sendRequest("initialize", {
    rootUri: pathToFileURL(root).href,
    capabilities: {},
  });
  const starting = [next("usage"), next("finding titel")];
  await connection.sendNotification("initialized", {});
  const [{ pid }] = await Promise.all(starting);

  const usage = (signal) => (process.kill(pid, signal), next("usage"));
  const opened = new Set();
  let version = 0;
  return {
    usage,
    close: () => server.kill(),
    /** Types a mistake that no earlier edit has made, and waits for the finding that names it. */
    async edit({ file, old, fresh }) {
      const name = `wrong${++version}`;
      const text = readFileSync(join(root, file), "utf8").replace(old, fresh(name));
      const textDocument = { uri: pathToFileURL(join(root, file)).href, version };
      const [before, found, started] = [
        await usage("SIGUSR2"),
        next(`finding ${name}`),
        performance.now(),
      ];
      await (opened.has(file)
        ? connection.sendNotification("textDocument/didChange", {
            textDocument,
            contentChanges: [{ text }],
          })
        : connection.sendNotification("textDocument/didOpen", {
            textDocument: { ...textDocument, text, languageId: "" },
          }));
      opened.add(file);
      await found;
      const wall = performance.now() - started;
      return { wall, cpu: (await usage("SIGUSR2")).cpu - before.cpu };
    },
  };
}

const edits = {
  "a view": { file: "views/edit1.ejs", old: "item.title", fresh: (name) => `item.${name}` },
  "a command": {
    file: "commands/Edit2.ts",
    old: "const form",
    fresh: (name) => `request.getVar("${name}");\n    const form`,
  },
};
const medians = (runs) => ["wall", "cpu"].map((key) => summary(runs.map((run) => run[key])).median);

async function measure(root, count) {
  // Three partials beside the layout and the field make 30 views of 25 commands.
  const partials = ["a", "b", "c"].map((name) => [`views/${name}.ejs`, `<p><%= title %></p>\n`]);
  const files = { ...generate(count), ...Object.fromEntries(partials) };
  files["views/layout.ejs"] += `<%- include("a") %><%- include("b") %><%- include("c") %>\n`;
  writeFiles(root, { ...files, "probe.cjs": probe });

  const tsc = medians([0, 1, 2].map(() => timeTsc(root)));
  console.log(
    `\n${count} commands: a cold tsc takes ${tsc[0].toFixed(0)} ms, and ${tsc[1].toFixed(0)} ms of CPU`,
  );
  const editor = await openEditor(root);
  try {
    for (const [label, edit] of Object.entries(edits)) {
      const runs = [];
      while (runs.length < Number(values.runs)) runs.push(await editor.edit(edit));
      const [wall, cpu] = medians(runs).map(
        (ms, i) => `${ms.toFixed(0)} ms (${(ms / tsc[i]).toFixed(3)})`,
      );
      console.log(`  an edit in ${label}: ${wall}, and ${cpu} of CPU`);
    }
    const total = count === sizes[0] ? Number(values.edits) : 0;
    for (let done = 0; total > 0 && done <= total; done++) {
      if (done % (total / 5) === 0)
        console.log(
          `  heap after ${done} more edits: ${(await editor.usage("SIGHUP")).heap.toFixed(1)} MB`,
        );
      await editor.edit(edits[done % 10 === 9 ? "a command" : "a view"]);
    }
  } finally {
    editor.close();
  }
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const count of sizes) await withApp((root) => measure(root, count));
