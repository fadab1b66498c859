import type { Migration } from "qframe/database";

/** They run once, in the order of their names. Add new ones at the end, and change none. */
export const migrations: Record<string, Migration> = {};
