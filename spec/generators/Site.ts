import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { openDatabase, type Kysely } from "qframe/database";
import { SMTPServer } from "smtp-server";
import type { Project } from "../cli/project";
import { waitFor } from "../support/programs";

export const password = "correct horse battery staple";
export const origin = "https://shop.example";

type Server = Awaited<ReturnType<Project["serve"]>>;
type Fields = Record<string, string | number>;

let visitors = 0;

/** A built app in two processes, with one database and a mail server on loopback. */
export class Site {
  servers: Server[] = [];
  env: Record<string, string> = {};
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  db!: Kysely<any>;
  readonly mails: { to: string; text: string }[] = [];
  private readonly smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    onData: async (stream, { envelope }, done) => {
      const decoded = (await text(stream)).replaceAll("=\r\n", "").replaceAll("=3D", "=");
      this.mails.push({ to: envelope.rcptTo.map(({ address }) => address).join(), text: decoded });
      done();
    },
  });

  async start(project: Project, dsn: string) {
    await once(this.smtp.listen(0, "127.0.0.1"), "listening");
    this.env = {
      DATABASE_URL: dsn,
      SMTP_URL: `smtp://127.0.0.1:${(this.smtp.server.address() as AddressInfo).port}`,
      MAIL_FROM: "Shop <shop@shop.example>",
      ORIGIN: origin,
      // A time that is typed is in UTC, wherever the server is.
      TZ: "Asia/Tokyo",
      QFRAME_SECRET: "a secret that only this spec knows of",
    };
    this.servers = await Promise.all([1, 2].map(() => project.serve("start", this.env)));
    this.db = await openDatabase(dsn);
  }

  async stop() {
    await Promise.all(this.servers.map((server) => server.stop()));
    await this.db?.destroy();
    await new Promise<void>((resolve) => this.smtp.close(() => resolve()));
  }

  get log() {
    return this.servers.map(({ output }) => output.stdout + output.stderr).join("");
  }

  visitor(ip?: string) {
    return new Visitor(this.servers, ip);
  }

  /** A visitor who has registered. */
  async member(email: string) {
    const visitor = this.visitor();
    expect((await visitor.post("/register", { email, password })).status).toBe(303);
    return visitor;
  }

  /** The path of the link in a mail to this address. Each mail is read once. */
  async linkFor(email: string, path: string) {
    const isIt = (mail: Site["mails"][0]) => mail.to === email && mail.text.includes(origin + path);
    const mail = await waitFor(`a mail to ${email}`, () => this.mails.find(isIt));
    this.mails.splice(this.mails.indexOf(mail), 1);
    return /https:\S+/.exec(mail.text)![0].slice(origin.length);
  }
}

/** A browser at an address of its own, whose requests go to each server in turn. */
export class Visitor {
  cookies = new Map<string, string>();
  private static requests = 0;

  constructor(
    private readonly servers: Server[],
    private readonly ip = `10.0.${++visitors >> 8}.${visitors & 255}`,
  ) {}

  copy() {
    return Object.assign(new Visitor(this.servers), { cookies: new Map(this.cookies) });
  }

  get(path: string) {
    return this.send(path);
  }

  post(path: string, fields: Fields = {}, headers = {}) {
    const entries = Object.entries(fields).map(([name, value]) => [name, String(value)]);
    return this.send(path, new URLSearchParams(entries as [string, string][]), headers);
  }

  async isSignedIn() {
    return (await this.get("/account")).status === 200;
  }

  private async send(path: string, body?: URLSearchParams, extra = {}) {
    const { url } = this.servers[Visitor.requests++ % this.servers.length]!;
    const cookie = [...this.cookies].map((pair) => pair.join("=")).join("; ");
    const response = await fetch(url + path, {
      method: body ? "POST" : "GET",
      body,
      redirect: "manual",
      headers: { cookie, "x-forwarded-for": this.ip, ...extra },
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)!;
      if (value) this.cookies.set(name!, value);
      else this.cookies.delete(name!);
    }
    const { status, headers } = response;
    return { status, headers, location: headers.get("location")!, text: await response.text() };
  }
}

/** How many of these requests, sent at once, got each HTTP code. */
export async function together(count: number, send: (i: number) => Promise<{ status: number }>) {
  const tally: Record<number, number> = {};
  for (const { status } of await Promise.all(Array.from({ length: count }, (_, i) => send(i)))) {
    tally[status] = (tally[status] ?? 0) + 1;
  }
  return tally;
}
