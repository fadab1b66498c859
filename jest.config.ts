import type { Config } from "jest";

const config: Config = {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  testPathIgnorePatterns: ["/node_modules/", "/fixtures/"],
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
