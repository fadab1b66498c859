import { recordEffect } from "../../domain/effects";
import { identity, type Identity } from "../../domain/Identity";
import type { Call, Result, Value } from "../../domain/model";
import { requestIdentity } from "../../domain/paths";
import { originsOf, partsOf } from "../../domain/values";

/** `url(…)`. Its arguments are kept, to be looked at where it is printed. */
export function callUrl(call: Call): Result[] {
  recordEffect(call, { kind: "url", call });
  const id = identity.result("url", ...call.args.flatMap(identitiesOf));
  const content = { kind: "text", id, text: { kind: "url", call } } as const;
  return [{ value: { content, node: call.node }, path: call.path }];
}

function identitiesOf(argument: Value): Identity[] {
  return [argument, ...partsOf(argument)].map(({ content }) => content.id);
}

const ownAddresses = ["getUrl", "getPath"].map((name) => identity.answer(requestIdentity, name));

/** Whether a value is made from the request's own address, as the links of a language switcher are. */
export function isOwnAddress(value: Value | undefined): boolean {
  const origins = value ? [...originsOf(value)] : [];
  return origins.some(({ content }) => ownAddresses.includes(content.id));
}
