import { writeFileSync } from "node:fs";
import { Agent } from "node:http";
import { dirname, join } from "node:path";
import data from "../servers/signedIn/data.cjs";
import { checkSameAnswer } from "./workloads.mjs";

/** The pages that need a session. They have servers of their own. */
export const signedInWorkloads = {
  signedIn: { path: "/tasks", status: 200 },
  session: { path: "/greet", status: 200 },
};

/** Calls `use` with the servers for a workload, and with what makes a started one ready. */
export async function withSignedInPlans(name, use) {
  const database = data.makeDatabase();
  const env = name === "signedIn" ? { DATABASE_FILE: database.file } : {};
  const plans = [
    ["qframe", "signedIn/qframe.cjs", env],
    ["qframe, twin", "signedIn/qframe.cjs", env],
    ["Fastify + Eta", "signedIn/fastify.cjs", env],
  ];
  if (name === "signedIn")
    plans.push(["Fastify, no Kysely", "signedIn/fastify.cjs", { ...env, KEPT: "1" }]);
  const prepare = async (servers, work) => {
    for (const server of servers) await signIn(server, dirname(database.file));
    await checkSameAnswer(servers, work);
  };
  try {
    return await use(plans, prepare);
  } finally {
    database.remove();
  }
}

/** Signs each visitor in, and keeps the cookies that this server gives them. */
async function signIn(server, folder) {
  const agent = new Agent({ keepAlive: true });
  const cookies = [];
  for (let id = 1; id <= data.visitors; id++) {
    const { headers } = await server.ask({ path: `/sign-in/${id}`, agent });
    cookies.push(headers["set-cookie"][0].split(";")[0]);
  }
  agent.destroy();
  server.cookies = { first: cookies[0], file: join(folder, `cookies-${server.port}`) };
  writeFileSync(server.cookies.file, `${cookies.join("\n")}\n`);
}
