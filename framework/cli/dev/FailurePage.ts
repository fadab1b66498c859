import { createServer, type Server } from "node:http";
import type { Socket } from "node:net";
import { escapeXML as escape } from "ejs";

/** Answers in place of an app that does not run, and says why. */
export class FailurePage {
  readonly #server: Server;
  /** The connections that have sent no request yet. */
  readonly #silent = new Set<Socket>();

  constructor(reason: string) {
    const page = `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>The app is not running</title>
<style>:root{color-scheme:light dark}
body{font:1.05rem/1.5 system-ui,sans-serif;max-width:52rem;margin:12vh auto;padding:0 1.25rem}
pre{background:#8882;padding:1rem;font-size:.85rem;white-space:pre-wrap;overflow-wrap:anywhere}</style></head>
<body><main>
<h1>The app is not running</h1>
<pre>${escape(reason)}</pre>
<p>Mend this, save, and reload the page.</p>
</main></body>
</html>
`;
    this.#server = createServer((request, response) => {
      this.#silent.delete(request.socket);
      response.writeHead(500, {
        "content-type": "text/html; charset=utf-8",
        "cache-control": "no-store",
        connection: "close",
      });
      response.end(page);
    });
  }

  take(socket: Socket): void {
    this.#silent.add(socket);
    this.#server.emit("connection", socket);
    socket.resume();
  }

  /** A browser opens connections ahead of need. They must not show this page once it is untrue. */
  close(): void {
    for (const socket of this.#silent) socket.destroy();
  }
}
