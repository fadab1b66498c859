import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { Agent } from "node:https";
import { userInfo } from "node:os";
import { join } from "node:path";
import { ask } from "../http/sockets";
import { folderWith } from "../support/app";
import { blocksOf } from "../support/manual";
import { freePort, waitFor } from "../support/programs";

const cleanUps: (() => unknown)[] = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/**
 * Runs the sample of docs/deployment.md until the test ends. Only the ports, the certificate's
 * folder and what `edit` changes differ from the page.
 */
export async function startNginx(program: string, ports: string[], edit = (site: string) => site) {
  const folder = folderWith();
  const [key, cert, conf] = ["key.pem", "cert.pem", "nginx.conf"].map((n) => join(folder, n));
  const make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj";
  const flags = [...make.split(" "), "/CN=tasks.example", "-keyout", key, "-out", cert];
  execFileSync("openssl", flags, { stdio: "ignore" });
  const port = await freePort();
  const site = edit(
    blocksOf("docs/deployment.md").find(({ language }) => language === "nginx")!.code,
  )
    .replace(/:300([12]) /g, (_, n) => `:${ports[n - 1]} `)
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replaceAll("/etc/ssl/tasks", folder);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  // conda-forge's build would look for the group "nobody", which Debian lacks.
  const top = `user ${userInfo().username}; daemon off; pid pid; error_log error.log notice; events {}`;
  const write = (site: string) =>
    writeFileSync(conf, `${top} http { access_log off; ${temporary.join(" ")}\n${site}}`);
  write(site);
  const nginx = spawn(program, ["-p", folder, "-c", conf, "-e", "error.log"]);
  const exited = once(nginx, "exit");
  cleanUps.push(() => (nginx.kill(), exited));
  const url = `https://127.0.0.1:${port}`;
  const trust = { ca: readFileSync(cert), servername: "tasks.example" };
  const agent = new Agent(trust);
  const log = () => readFileSync(join(folder, "error.log"), "utf8");
  await waitFor("nginx", () => nginx.exitCode ?? ask(url, "/health", { agent }));
  if (nginx.exitCode !== null) throw new Error(`nginx did not start:\n${log()}`);

  const oldWorkers = () => log().split("exited").length;
  async function takeOut(port: string) {
    const before = oldWorkers();
    write(site.replace(`:${port} max`, `:${port} down max`));
    nginx.kill("SIGHUP");
    await waitFor("the reload", () => oldWorkers() > before);
  }
  return { url, agent, trust, takeOut };
}
