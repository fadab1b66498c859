// The demo's list at 100,000 tasks, on both engines. Run it with: npx tsx bench/paging.ts
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDatabase } from "qframe/database";
import { createTestClient } from "qframe/testing";
import App from "../app";
import type { Tables } from "../facade/Tables";
import { MariaDb } from "../spec/support/mariadb";

const paths = ["/", "/?before=50000", "/?before=26", "/?show=open&before=300", "/?q=zebra"];

async function measure(dsn: string): Promise<void> {
  const client = await createTestClient(new App({ DATABASE_URL: dsn }));
  const db = await openDatabase<Tables>(dsn);
  for (let batch = 0; batch < 100; batch++) {
    const tasks = Array.from({ length: 1000 }, (_, i) => ({
      person: `Person ${i % 12}`,
      summary: `Task number ${batch * 1000 + i}`,
      description: "Some words about what is to be done, of an ordinary length for a task.",
      done: Number(batch < 50 && i % 10 > 0),
    }));
    await db.insertInto("tasks").values(tasks).execute();
  }
  for (const path of paths) {
    const times: number[] = [];
    for (let run = 0; run < 11; run++) {
      const began = performance.now();
      if ((await client.get(path)).view !== "main") throw new Error(`${path} failed.`);
      times.push(performance.now() - began);
    }
    const median = times.sort((a, b) => a - b)[5]!;
    console.log(dsn.split(":")[0], path, `${median.toFixed(1)} ms`);
  }
  await db.destroy();
  await client.close();
}

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "qframe-bench-"));
  const server = new MariaDb();
  try {
    await measure(`sqlite:${join(folder, "tasks.db")}`);
    await server.start();
    await measure(await server.createDatabase());
  } finally {
    await server.remove();
    rmSync(folder, { recursive: true });
  }
}

void main();
