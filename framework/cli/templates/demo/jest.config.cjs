const tsconfig = { target: "es2023", module: "commonjs", isolatedModules: true };

module.exports = {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  transform: { "\\.ts$": ["ts-jest", { tsconfig, diagnostics: false }] },
  testTimeout: 30_000,
};
