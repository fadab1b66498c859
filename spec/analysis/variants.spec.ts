import { testCases } from "./cases";
import * as promises from "./variants/promises";
import * as requests from "./variants/requests";
import * as views from "./variants/views";

// Each kind of mistake, and the right code that is close to it, as different authors write them.

const either = { ...views.either, ...requests.either, ...promises.either };

describe("in TypeScript", () => testCases("ts", { ...either, ...views.typed, ...requests.typed }));
describe("in JavaScript", () =>
  testCases("js", { ...either, ...requests.untyped, ...promises.untyped }));
