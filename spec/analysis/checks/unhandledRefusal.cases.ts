import type { Case } from "../cases";

const members =
  'static guards = [(request: RequestHelper) => Boolean(request.getParam("p")) || "not-a-member"];';

export const cases: Record<string, Case> = {
  "a guard's own status": { members, finds: ["unhandled-refusal"] },
  "one with a condition": { members, on: ["$", '$, "not-a-member"'] },
};
