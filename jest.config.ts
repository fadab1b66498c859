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
  // Many specs start real programs. Speed is measured in bench/, never by a time-out here.
  testTimeout: 120_000,
};

module.exports = config;
