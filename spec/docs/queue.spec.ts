import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "bullmq";
import { plainApp, Project, usePackage } from "../cli/project";
import { installed } from "../package/packed";
import { folderWith } from "../support/app";
import { blocksOf, repository } from "../support/manual";
import { describeWith, findProgram, freePort, waitFor } from "../support/programs";

const recipe = (name: string) =>
  blocksOf("docs/scripts.md").find(({ code }) => code.startsWith(`// ${name}\n`))!.code;

/** Notes each run in a file. It waits there for the other worker, and fails its first try of job 3. */
const script = `const fs = require("node:fs");
const { Command } = require("qframe");
const { z } = require("zod");
exports.Note = class Note extends Command {
  static methods = ["CLI"];
  async doExecute(request) {
    const { data } = await request.requireForm(z.object({ n: z.int() }));
    fs.appendFileSync("runs", data.n + "\\n");
    const runs = () => fs.readFileSync("runs", "utf8").trim().split("\\n");
    while (runs().length < 2) await new Promise((resolve) => setTimeout(resolve, 10));
    if (data.n === 3 && runs().filter((n) => n === "3").length === 1) throw new Error("first try");
    console.log("done", data.n);
    return Command.CMD_SUCCESS;
  }
};
`;

/** Other specs share the installed packages, so this app gets a folder of links to them. */
function addBullMq(project: Project) {
  const [own, shared] = [project.path("node_modules"), join(installed, "node_modules")];
  rmSync(own);
  mkdirSync(own);
  for (const name of readdirSync(shared)) symlinkSync(join(shared, name), join(own, name));
  symlinkSync(join(repository, "node_modules/bullmq"), join(own, "bullmq"));
}

describeWith(["redis-server"], "redis-server")("the manual's queue", () => {
  usePackage();
  let redis: ChildProcess;
  afterAll(async () => void (redis?.kill("SIGKILL") && (await once(redis, "exit"))));

  test("has two workers share the jobs that requests add, and try a failed one again", async () => {
    const port = await freePort();
    const flags = ["--port", `${port}`, "--bind", "127.0.0.1", "--save", "", "--dir", folderWith()];
    redis = spawn(findProgram("redis-server")!, flags, { stdio: "ignore" });
    const env = { REDIS_URL: `redis://127.0.0.1:${port}` };

    const Jobs = `require("../facade/Jobs").Jobs`;
    const add = `await request.getService(${Jobs}).add("Note", { n: request.getParam("n") })`;
    const open = `open() {
      const { Jobs } = require("./facade/Jobs");
      const jobs = new Jobs(); this.addService(Jobs, jobs); this.onClose(() => jobs.close());
    }`;
    const project = new Project({
      ...plainApp({ Add: add }, open),
      "commands/Note.js": script,
      "facade/Jobs.ts": recipe("facade/Jobs.ts"),
      "worker.ts": recipe("worker.ts"),
    });
    addBullMq(project);
    await project.succeed("build");

    const server = await project.serve("start", env);
    const workers = [1, 2].map(() => project.spawn(process.execPath, ["dist/worker.js"], env));
    for (const n of [1, 2, 3, 4, "x"]) expect((await server.get(`/?n=${n}`)).status).toBe(200);
    const done = () => workers.map(({ output }) => output.stdout.match(/(?<=done )\d/g) ?? []);
    await waitFor("four jobs", () => done().flat().length === 4);

    expect(done().flat().sort()).toEqual(["1", "2", "3", "4"]);
    expect(done().filter((jobs) => jobs.length > 0)).toHaveLength(2);
    const queue = new Queue("jobs", { connection: { url: env.REDIS_URL } });
    const failed = await waitFor("the failed job", () => queue.getFailedCount())
      .then(() => queue.getFailed())
      .finally(() => queue.close());
    expect(failed).toMatchObject([{ data: { n: "x" }, attemptsMade: 1 }]);
    const ends = await Promise.all([...workers, server].map((each) => each.stop()));
    expect(ends.map(({ code }) => code)).toEqual([0, 0, 0]);
  });
});
