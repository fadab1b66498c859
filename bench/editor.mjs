// Times `qframe lsp` from an edit to its finding, against a cold `tsc` of the same app, and watches its memory.
// Usage: node bench/editor.mjs [--edits 1000] [commands...]   (default: 25 200; build first with `npm run prepare`)
import { spawn, spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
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
