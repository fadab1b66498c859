import { performance } from "node:perf_hooks";

let stopped: jest.SpyInstance | undefined;

/** Stops the clock that deadlines go by, so that none passes before `startClock` or the test's end. */
export function stopClock() {
  const now = performance.now();
  stopped = jest.spyOn(performance, "now").mockReturnValue(now);
}

/** The clock goes on from the true time. */
export function startClock() {
  stopped?.mockRestore();
  stopped = undefined;
}

afterEach(startClock);
