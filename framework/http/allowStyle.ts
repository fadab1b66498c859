import { getHeader, putHeader } from "./headers";
import type { HeaderList } from "./messages";

/** The directives that govern a `<style>` element. The first that a policy has decides. */
const governing = ["style-src-elem", "style-src", "default-src"];

/** Lets the response's content security policies allow one `<style>`, by its hash, and nothing more. */
export function allowStyle(headers: HeaderList, hash: string): void {
  for (const name of ["content-security-policy", "content-security-policy-report-only"]) {
    const policies = getHeader(headers, name)?.split(",");
    if (policies)
      putHeader(headers, name, policies.map((each) => withStyle(each, hash)).join(", "));
  }
}

function withStyle(policy: string, hash: string): string {
  const directives = policy.split(";").map((directive) => directive.trim().split(/\s+/));
  const find = (name: string): string[] | undefined =>
    directives.find(([first]) => first?.toLowerCase() === name);
  const decisive = governing.map(find).find(Boolean);
  if (!decisive) return policy.trim();
  const name = decisive[0]!.toLowerCase();
  const sources = [...decisive.slice(1).filter((source) => source !== "'none'"), hash];
  // `default-src` also governs scripts, so styles get a directive of their own.
  if (name === "default-src") directives.push(["style-src", ...sources]);
  else decisive.splice(1, Infinity, ...sources);
  return directives
    .map((directive) => directive.join(" "))
    .filter(Boolean)
    .join("; ");
}
