import { spawn, type ChildProcess } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { installed, installLimitMs, installPackage, runFolder, userEnv } from "../package/packed";
import { waitFor } from "../support/programs";

const running = new Set<ChildProcess>();

/** Call this at the top of a spec that uses `Project`. */
export function usePackage() {
  beforeAll(installPackage, installLimitMs);
  afterAll(() => running.forEach((child) => child.kill("SIGKILL")));
}

/** A folder in which a user works. */
export class Folder {
  constructor(readonly root: string) {}

  path(name: string) {
    return join(this.root, name);
  }

  has(name: string) {
    return fs.existsSync(this.path(name));
  }

  read(name: string) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  write(files: Record<string, string | Buffer>) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
  }

  replace(name: string, from: string, to: string) {
    expect(this.read(name)).toContain(from);
    this.write({ [name]: this.read(name).replace(from, () => to) });
  }

  remove(name: string) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  launch(args: string[], env = {}) {
    const program = this.path("node_modules/.bin/qframe");
    return this.spawn(process.execPath, [program, ...args], env);
  }

  spawn(command: string, args: string[], env = {}) {
    const child = spawn(command, args, { cwd: this.root, env: { ...userEnv, ...env } });
    running.add(child);
    const output = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
    const ended = new Promise<typeof output & { code: number | null }>((resolve) =>
      child.on("close", (code) => (running.delete(child), resolve({ code, ...output }))),
    );
    const all = () => output.stdout + output.stderr;
    return {
      child,
      output,
      ended,
      async prints(pattern: RegExp, from = 0) {
        const found = await waitFor(
          `${pattern}`,
          () => pattern.exec(output.stdout.slice(from)) ?? !running.has(child),
        ).catch(() => true as const);
        if (found === true) throw new Error(`${pattern} is not in:\n${all()}`);
        return found as RegExpExecArray;
      },
      stop: () => (child.kill(), ended),
    };
  }

  run(...args: string[]) {
    return this.launch(args).ended;
  }

  async succeed(...args: string[]) {
    const { code, stdout, stderr } = await this.run(...args);
    if (code !== 0) throw new Error(`qframe ${args[0]} gave ${code}:\n${stdout}${stderr}`);
    return stdout;
  }

  async serve(tool: "dev" | "start", env = {}, args = ["--port", "0"]) {
    const server = this.launch([tool, ...args], env);
    const [url] = await server.prints(/http:\/\/[\w.]+:\d+/);
    const get = async (path = "/", init?: RequestInit) => {
      const response = await fetch(url + path, { redirect: "manual", ...init });
      return { status: response.status, text: await response.text() };
    };
    return { ...server, url, get };
  }
}

/** A user's folder after `npm install <tarball>`. Its name has a space and a letter beyond ASCII. */
export class Project extends Folder {
  constructor(files: Record<string, string | Buffer> = {}, packageJson = {}) {
    super(fs.mkdtempSync(join(runFolder, "my äpp-")));
    fs.symlinkSync(join(installed, "node_modules"), this.path("node_modules"), "junction");
    const base = JSON.parse(fs.readFileSync(join(installed, "package.json"), "utf8"));
    this.write({ "package.json": JSON.stringify({ ...base, ...packageJson }), ...files });
  }

  static async starter(packageJson = {}) {
    const project = new Project({}, packageJson);
    await project.succeed("init");
    return project;
  }
}

/** A small CommonJS app in plain JavaScript. Each command has a view that prints `text`. */
export function plainApp(commands: Record<string, string>, members = "") {
  const names = Object.keys(commands);
  const files: Record<string, string> = {
    "app.js": `const q = require("qframe");
module.exports = class extends q.ApplicationResources {
  commands = new q.SimpleCommandFactory();
  dispatcher = new q.SimpleDispatcher("views");
  init() {
    this.commands.addPackage("commands");
    this.commands.setDefaultCommand("${names[0]}");
    this.dispatcher.addCondition("*", "page");
  }
  getCommandFactory() { return this.commands; }
  getDispatcher() { return this.dispatcher; }
  ${members}
};
`,
    "views/page.ejs": "<%= text %>",
  };
  for (const [name, expression] of Object.entries(commands)) {
    files[`commands/${name}.js`] = `const { Command } = require("qframe");
exports.${name} = class ${name} extends Command {
  async doExecute(request) {
    request.saveVar("text", ${expression});
    return Command.CMD_SUCCESS;
  }
};
`;
  }
  return files;
}

export const stackFrame = /^\s+at .+:\d+/m;
