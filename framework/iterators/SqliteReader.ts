import { loadSqlite } from "../database/sqlite/loadSqlite";
import type { Limits, Reader, Result } from "./Reader";
import { SqliteProcess } from "./SqliteProcess";

const maxProcesses = 4;
/** Most queries end long before another process could start, so a short wait saves its memory. */
const growAfterMs = 250;

interface Job {
  readonly select: string;
  readonly mode: "describe" | "run";
  readonly since: number;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Reads through child processes: none before the first query, and more when queries are slow. */
export class SqliteReader implements Reader {
  private readonly idle: SqliteProcess[] = [];
  private readonly queue: Job[] = [];
  private busy = 0;
  private growth?: NodeJS.Timeout;

  constructor(
    private readonly file: string,
    private readonly limits: Limits,
  ) {
    // A missing driver is reported here, where a child would only crash.
    loadSqlite();
  }

  read(select: string, mode: "describe" | "run"): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.queue.push({ select, mode, since: performance.now(), resolve, reject });
      this.assign();
    });
  }

  /** The caller waits for its queries first. */
  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((child) => child.kill()));
  }

  private assign(): void {
    clearTimeout(this.growth);
    while (this.queue[0] && this.busy < maxProcesses) {
      const child = this.idle.pop();
      if (child && !child.alive) continue;
      const wait = this.queue[0].since + growAfterMs - performance.now();
      if (!child && this.busy > 0 && wait > 0) {
        this.growth = setTimeout(() => this.assign(), wait);
        return;
      }
      void this.work(this.queue.shift()!, child);
    }
  }

  private async work(job: Job, child: SqliteProcess | undefined): Promise<void> {
    this.busy++;
    try {
      child ??= new SqliteProcess(this.file, this.limits);
      job.resolve(await child.read(job.select, job.mode));
    } catch (error) {
      job.reject(error);
    }
    this.busy--;
    if (child?.alive) this.idle.push(child);
    this.assign();
  }
}
