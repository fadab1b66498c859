import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

export default defineConfig(
  { ignores: ["lib/", "dist/", "data/", "coverage/", "**/node_modules/"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      // `require` in a function is how a dependency is loaded only when it is needed.
      "@typescript-eslint/no-require-imports": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      eqeqeq: "error",
    },
  },
  {
    files: ["**/*.{js,cjs,mjs}"],
    languageOptions: {
      globals: Object.fromEntries(
        [
          ...Object.getOwnPropertyNames(globalThis),
          "require",
          "module",
          "exports",
          "__dirname",
        ].map((name) => [name, "readonly"]),
      ),
    },
  },
  {
    files: ["app.ts", "{my_commands,facade,migrations,framework}/**/*.ts"],
    ignores: ["**/*.spec.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
    },
  },
);
