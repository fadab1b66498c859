import type { Case } from "../cases";
import { sinkCases } from "../sinkCases";

const { right, wrong } = sinkCases(
  "untrusted-command",
  'import { exec, execFile, execSync, spawn } from "node:child_process"; import { promisify } from "node:util";',
);

export const cases: Record<string, Case> = {
  "a command line": wrong("execSync(`echo ${q}`);", "", "execFile()"),
  "a function that promisify has made": wrong(
    'await run("echo " + q);',
    "const run = promisify(exec);",
  ),
  "the name of a program": wrong("spawn(q);"),
  "an argument": right('execFile("echo", [q]); spawn("echo", [q], { shell: false });'),
  "an argument that a shell reads": wrong('spawn("echo", [q], { shell: true });'),
  "the script of a shell": wrong('execFile("sh", ["-c", `echo ${q}`]);'),
  "a regular expression's exec": right("/a/.exec(q);"),
  eval: wrong("eval(q);", "", "is run as code"),
  "a new function": wrong('new Function("return " + q);'),
};
