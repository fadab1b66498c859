import type { RequestState } from "../request/RequestState";
import type { Draft } from "./Reply";

/** The response that sends the visitor to `location`. */
export function redirection(state: RequestState, location: string): Draft {
  return { status: state.response.status ?? 303, headers: ["location", location], body: "" };
}
