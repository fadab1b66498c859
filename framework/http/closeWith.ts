import { STATUS_CODES } from "node:http";
import type { Socket } from "node:net";

/** Answers on a connection that has no request to answer to, and closes it. */
export function closeWith(socket: Socket, status: number, headers = ""): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n${headers}`;
  if (socket.writable) socket.write(`${head}Content-Length: 0\r\n\r\n`);
  socket.destroy();
}
