export { checkApp } from "./checkApp";
export { drawFlow } from "./drawFlow";
export { formatFindings } from "./formatFindings";

export type { Finding } from "./Finding";
