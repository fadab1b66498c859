export { checkApp } from "./checkApp";
export { Checker } from "./Checker";
export { drawFlow } from "./drawFlow";
export { formatFindings } from "./report/formatFindings";
export { toSarif } from "./report/toSarif";

export type { Finding } from "./report/Finding";
export type { AppSummary } from "./summaries/AppSummary";
export type { CommandSummary } from "./summaries/commands/CommandSummary";
