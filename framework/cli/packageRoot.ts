import { resolve } from "node:path";

/** The folder of qframe's own package.json, from the sources and from the built library alike. */
export const packageRoot = resolve(__dirname, "..", "..");
