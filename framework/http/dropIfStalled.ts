import { readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";

/**
 * Cuts a response that its client has stopped taking, and calls back. A stream with nothing to say,
 * such as server-sent events, has not stalled.
 *
 * Node's timer alone cannot tell. Linux holds megabytes for a connection, and asks for more only
 * when a third of them is gone, which takes a slow reader minutes. So the kernel is asked too.
 */
export function dropIfStalled(to: ServerResponse, stallMs: number, onDrop: () => void): void {
  const lookMs = Math.ceil(stallMs / 2);
  let before = "";
  let stillFor = 0;
  const look = async (socket: Socket): Promise<void> => {
    const progress = `${socket.bytesWritten} ${await unsentBytes(socket, lookMs / 4)}`;
    if (to.writableLength === 0 || socket.destroyed) return;
    stillFor = progress === before ? stillFor + lookMs : 0;
    before = progress;
    if (stillFor < stallMs) return void to.setTimeout(lookMs);
    onDrop();
    to.destroy();
  };
  to.setTimeout(lookMs, () => void (to.socket && to.writableLength > 0 && look(to.socket)));
  // The timer is the socket's, and would cut a pipelined request that takes its time.
  to.prependOnceListener("finish", () => to.setTimeout(0));
}

/** The kernel's tables of connections. One reading serves all that stall at about the same time. */
const tables = new Map<string, Promise<string>>();

/** What the kernel still holds for a connection, as text to compare. It is empty except on Linux. */
async function unsentBytes(socket: Socket, maxAgeMs: number): Promise<string> {
  const { localPort, remotePort, remoteFamily } = socket;
  if (localPort === undefined || remotePort === undefined) return "";
  const file = remoteFamily === "IPv6" ? "/proc/net/tcp6" : "/proc/net/tcp";
  if (!tables.has(file)) {
    tables.set(
      file,
      readFile(file, "latin1").catch(() => ""),
    );
    setTimeout(() => tables.delete(file), maxAgeMs).unref();
  }
  const hex = (port: number): string => port.toString(16).toUpperCase().padStart(4, "0");
  // A row has the local address, the remote address, the state, and then the bytes to be sent.
  const row = new RegExp(`:${hex(localPort)} \\w+:${hex(remotePort)} \\w\\w \\w+`, "g");
  return (await tables.get(file)!).match(row)?.join() ?? "";
}
