import type { Config } from "jest";

const config: Config = {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  // `SLOW=1 npm test` adds the specs that install packages or run for long, as .ci/run does.
  testPathIgnorePatterns: [
    "/node_modules/",
    "/fixtures/",
    ...(process.env.SLOW ? [] : ["\\.slow\\.spec\\.ts$"]),
  ],
  globalSetup: "<rootDir>/spec/package/setup.cjs",
  globalTeardown: "<rootDir>/spec/package/teardown.cjs",
  transform: { "\\.ts$": ["ts-jest", { diagnostics: false }] },
  moduleNameMapper: {
    "^qframe$": "<rootDir>/framework/index.ts",
    "^qframe/(database|iterators|testing)$": "<rootDir>/framework/$1/index.ts",
  },
  // Jest's own default is one worker on two cores.
  maxWorkers: "100%",
  workerIdleMemoryLimit: "1.5GB",
  // A global is slow to look up in jest's sandbox, and the compiler uses these all the time.
  sandboxInjectedGlobals: ["Math", "Object", "Array", "Map", "Set", "String", "Number", "Symbol"],
  // Many specs start real programs. Speed is measured in bench/, never by a time-out here.
  testTimeout: 120_000,
};

module.exports = config;
