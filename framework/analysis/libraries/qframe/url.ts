import { recordEffect } from "../../domain/effects";
import { identity, type Identity } from "../../domain/Identity";
import type { Call, Result, Value } from "../../domain/model";
import { requestIdentity } from "../../domain/paths";
import { concatenate, flatten, textOf } from "../../domain/texts";
import { constant, originsOf, partsOf } from "../../domain/values";

/** `url(…)`. Its arguments are kept, to be looked at where it is printed. */
export function callUrl(call: Call): Result[] {
  recordEffect(call, { kind: "url", call });
  return urlMadeBy(call);
}

/** `asset(path)`. It leads where `url()` of that path does: the hash that it adds changes nothing. */
export function callAsset(call: Call): Result[] {
  recordEffect(call, { kind: "asset", call });
  const [path = constant("")] = call.args;
  const isRooted = flatten(textOf(path, call.node), "…").startsWith("/");
  return urlMadeBy({
    ...call,
    args: [isRooted ? path : concatenate([constant("/"), path], call.node)],
  });
}

function urlMadeBy(call: Call): Result[] {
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
