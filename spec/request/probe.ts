import { json, type RequestHelper } from "qframe";
import { command, startApp, type AppPlan } from "../support/app";

const methods = ["GET", "POST", "PUT", "PATCH", "DELETE"];

/** An app with one command, `Probe`, which runs whatever function a test hands it. */
export async function startProbe(plan: AppPlan = {}) {
  let next: (request: RequestHelper) => Promise<void>;
  const app = await startApp({
    ...plan,
    commands: [command("Probe", (request) => next(request), { methods }), ...(plan.commands ?? [])],
    init(planned) {
      planned.dispatcher.addCondition("Probe", json());
      plan.init?.(planned);
    },
  });

  /** The response, and what `look` returned. A text body is a POSTed form, unless `init` differs. */
  async function probe<T>(look: (request: RequestHelper) => T, path = "/", init: RequestInit = {}) {
    let value: Awaited<T> | undefined;
    next = async (request) => void (value = await look(request));
    const type = typeof init.body === "string" && {
      "content-type": "application/x-www-form-urlencoded",
    };
    const method = init.body === undefined ? "GET" : "POST";
    const headers = { ...type, ...(init.headers as Record<string, string>) };
    return { ...(await app.send(path, { method, ...init, headers })), value: value! };
  }
  return Object.assign(probe, app);
}

export type Probe = Awaited<ReturnType<typeof startProbe>>;

export function jsonBody(value: unknown): RequestInit {
  return { body: JSON.stringify(value), headers: { "content-type": "application/json" } };
}

/** A multipart body of parts, each its `Content-Disposition` parameters, headers and content. */
export function multipartBody(...parts: string[]): RequestInit {
  const body = parts.map((part) => `--b\r\nContent-Disposition: form-data; ${part}\r\n`).join("");
  return {
    body: `${body}--b--\r\n`,
    headers: { "content-type": "multipart/form-data; boundary=b" },
  };
}
