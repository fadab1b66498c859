// Loads every spec in this folder. Node 20's test runner cannot find .ts files by itself.
import { readdirSync } from "node:fs";

for (const file of readdirSync("spec", { recursive: true, encoding: "utf8" })) {
  if (file.endsWith(".spec.ts")) void import(`./${file.replaceAll("\\", "/")}`);
}
