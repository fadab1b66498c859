import { createTestClient, type TestClient } from "qframe/testing";
import { folderWith, memoryLogger, PlannedApp, type AppPlan } from "../support/app";

const clients: TestClient[] = [];
afterEach(() => Promise.all(clients.splice(0).map((client) => client.close())));

/** A test client for a small app, with what that logs. It is closed after the test. */
export async function openClient(plan: AppPlan) {
  const { logs, logger } = memoryLogger();
  const options = { root: folderWith(plan.files), settings: { logger, ...plan.settings } };
  const client = await createTestClient(new PlannedApp(plan), options);
  clients.push(client);
  return { ...client, logs };
}
