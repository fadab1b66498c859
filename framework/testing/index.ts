export { createTestClient } from "./TestClient";

export type { Page } from "./Page";
export type { TestClient } from "./TestClient";
