import { spawn } from "node:child_process";
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** One of bench/servers, in a process of its own on the first core. */
export class Server {
  /** Resolves once it has answered `work`. `startMs` is how long that took. */
  static async start(name, script, work, env = {}) {
    const server = Object.assign(new Server(), { name, port: await freePort() });
    const began = performance.now();
    const node = [process.execPath, "--require", here("probe.cjs"), here(`../servers/${script}`)];
    server.process = spawn("taskset", ["-c", "0", ...node], {
      env: { PATH: process.env.PATH, NODE_ENV: "production", PORT: server.port, ...env },
      // The log would fill the tables with the clients that wrk leaves behind at each stop.
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    while (!(await server.ask(work).catch(() => undefined))) {
      if (server.process.exitCode !== null || performance.now() - began > 30_000) {
        throw new Error(`${name} did not start.`);
      }
      await sleep(2);
    }
    server.startMs = performance.now() - began;
    return server;
  }

  async ask({ path, method, headers, body, agent = false }) {
    if (this.cookies) headers = { ...headers, cookie: this.cookies.first };
    const options = { host: "127.0.0.1", port: this.port, agent, path, method, headers };
    const [response] = await once(httpRequest(options).end(body), "response");
    const text = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, headers: response.headers, text };
  }

  /** Its CPU time so far, on all threads, and its resident memory. */
  async usage() {
    this.process.send("usage");
    return (await once(this.process, "message"))[0];
  }

  async stop() {
    this.process.kill("SIGKILL");
    await once(this.process, "exit");
  }
}
