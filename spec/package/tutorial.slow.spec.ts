import { execFileSync } from "node:child_process";
import { usePackage, type Project } from "../cli/project";
import { applyDiff, writeListing } from "../docs/listings";
import { newApp } from "../generators/projects";
import { blocksOf } from "../support/manual";
import { describeWith, waitFor } from "../support/programs";
import { npm } from "./packed";

usePackage();

const page = "docs/tutorial.md";
const shownUrl = "http://127.0.0.1:3000";
/** `newApp` makes the folder that these lines leave. */
const setUp = [
  "mkdir library && cd library",
  "npm install /path/to/qframe-0.2.0.tgz",
  "npx qframe init",
];

/** Matches all of an output, in which "…" stands for anything. */
function patternOf(shown: string) {
  const parts = shown.trimEnd().split("…");
  const literal = parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${literal.join("[^]*")}\\s*$`);
}

/** Does what the page's blocks say. */
class Reader {
  server?: Awaited<ReturnType<Project["serve"]>>;

  constructor(readonly project: Project) {}

  async run(command: string, shown = "…") {
    const [program, ...args] = command.split(" ");
    const tool = command.startsWith("npx qframe ") ? args[1] : undefined;
    const expected = patternOf(shown);

    // The page has the reader stop `dev` here.
    if (tool === "build") await this.server!.stop();

    if (tool === "dev" || tool === "start") {
      this.server = await this.project.serve(tool, { PORT: "0" }, args.slice(2));
      expect(this.server.output.stdout.replace(this.server.url, shownUrl)).toMatch(expected);
    } else if (tool) {
      const { code, stdout, stderr } = await this.project.run(...args.slice(1));
      expect(stdout + stderr).toMatch(expected);
      expect(code).toBe(/^\d+ errors?\b/m.test(shown) ? 1 : 0);
    } else if (program === "npm") {
      expect(npm(this.project.root, args)).toMatch(expected);
    } else if (program === "curl") {
      const local = args.map((arg) => arg.replace(shownUrl, this.server!.url));
      const options = { encoding: "utf8", stdio: "pipe", timeout: 60_000 } as const;
      // `dev` may not have seen the last change yet.
      await waitFor(command, () => {
        expect(execFileSync("curl", ["--noproxy", "*", ...local], options)).toMatch(expected);
        return true;
      });
    } else {
      throw new Error(`This spec cannot run "${command}".`);
    }
  }
}

describeWith(["curl"], "curl")("the tutorial", () => {
  test("leads from an empty folder to a built site, with the outputs that it shows", async () => {
    const reader = new Reader(await newApp());
    const blocks = blocksOf(page);
    expect(blocks[0]!.code.split("\n").slice(0, setUp.length)).toEqual(setUp);

    while (blocks.length > 0) {
      const { language, code, line } = blocks.shift()!;
      try {
        if (language === "sh") {
          const commands = code.trimEnd().split("\n");
          const shown = blocks[0]?.language === "text" ? blocks.shift()!.code : undefined;
          for (const command of commands.filter((text) => !setUp.includes(text))) {
            await reader.run(command, command === commands.at(-1) ? shown : undefined);
          }
        } else if (language === "diff") applyDiff(reader.project, code);
        else writeListing(reader.project, code);
      } catch (cause) {
        throw new Error(`The step at ${page}:${line} failed.`, { cause });
      }
    }

    expect(reader.project.has("dist/my_commands/books/LendBook.js")).toBe(true);
    expect(await reader.server!.stop()).toMatchObject({ code: 0, stderr: "" });
  }, 900_000);
});
