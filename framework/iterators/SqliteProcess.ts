import { fork, type ChildProcess } from "node:child_process";
import { QframeError } from "../errors";
import { timedOut, type Limits, type Result } from "./Reader";
import type { Answer, Question } from "./sqliteChild";

const startLimitMs = 60_000;

/** A child process with a read-only connection. Nothing but a kill stops a query in SQLite. */
export class SqliteProcess {
  alive = true;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private readonly ready: Promise<unknown>;
  private waiter?: { resolve(answer: Answer): void; reject(error: unknown): void };

  constructor(
    file: string,
    private readonly limits: Limits,
  ) {
    const program = require.resolve("./sqliteChild");
    this.child = fork(program, [file], {
      // The parent's own flags, such as --inspect, are not for this program.
      execArgv: program.endsWith(".ts") ? ["--require", require.resolve("tsx/cjs")] : [],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    // Under `node --watch`, Node sends messages of its own.
    this.child.on("message", (answer: Answer) => answer.kind && this.waiter?.resolve(answer));
    this.ended = new Promise((resolve) => {
      const end = (reason: string) => {
        this.alive = false;
        this.waiter?.reject(lost(reason));
        resolve();
      };
      this.child.on("exit", (code, signal) => end(`ended with ${signal ?? `exit code ${code}`}`));
      this.child.on("error", (error) => {
        this.child.kill("SIGKILL");
        end(`failed: ${error.message}`);
      });
    });
    this.ready = this.nextAnswer(startLimitMs, () => lost("did not start"));
    // While an answer is due, its timer keeps the app running. An idle child must not.
    this.child.unref();
    this.child.channel?.unref();
  }

  /** One at a time. The time that the process takes to start is not the query's. */
  async read(select: string, mode: Question["mode"]): Promise<Result> {
    await this.ready;
    this.child.send({ select, mode, maxRows: this.limits.maxRows } satisfies Question);
    const answer = await this.nextAnswer(this.limits.timeoutMs, () => timedOut(this.limits));
    if (answer.kind === "error") throw new QframeError(answer.code, answer.message);
    return (answer as Extract<Answer, { kind: "result" }>).result;
  }

  kill(): Promise<void> {
    this.alive = false;
    this.child.ref();
    this.child.kill("SIGKILL");
    return this.ended;
  }

  private nextAnswer(limitMs: number, late: () => QframeError): Promise<Answer> {
    let timer: NodeJS.Timeout;
    return new Promise<Answer>((resolve, reject) => {
      this.waiter = { resolve, reject };
      const giveUp = () => {
        if (this.waiter?.reject !== reject) return;
        reject(late());
        void this.kill();
      };
      // If this process was busy, the answer may have come in time and be waiting to be read.
      timer = setTimeout(() => setImmediate(giveUp), limitMs);
    }).finally(() => {
      clearTimeout(timer);
      this.waiter = undefined;
    });
  }
}

function lost(reason: string): QframeError {
  return new QframeError("QF_DATABASE_OPEN", `The process that runs stored queries ${reason}.`);
}
