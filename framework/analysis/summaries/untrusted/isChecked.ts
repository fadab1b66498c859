import type { Identity } from "../../domain/Identity";
import type { Fact, Path, Value } from "../../domain/model";
import { makerOf, optionsOf, regExpOf } from "../../domain/origin";
import { inputsOf, originsOf, stringOf } from "../../domain/values";
import type { AppProgram } from "../../program/AppProgram";
import type { ts } from "../../program/compiler";
import { contains, declaredName, isNamed } from "../../program/syntax";
import { calledName } from "./calledName";
import { patternRulesOut, samples, type Danger } from "./dangers";

/** What is asked: whether this value can be that sample. */
interface Question {
  readonly id: Identity;
  readonly sample: string;
  readonly danger: Danger;
  readonly app: AppProgram;
}

const partsOfAddress = new Set(["origin", "host", "hostname", "protocol"]);

/** Whether the tests on a path leave a value no way to be harmful. */
export function isChecked(value: Value, path: Path, danger: Danger, app: AppProgram): boolean {
  const facts = [...path.facts];
  return samples[danger].every((sample) => {
    const question = { id: value.content.id, sample, danger, app };
    return facts.some(([about, fact]) => rulesOut(about, fact, question));
  });
}

function rulesOut(about: Identity, fact: Fact, question: Question): boolean {
  const { id, app } = question;
  const { subject, truthy } = fact;
  // It equals some other value, such as its own base name or an entry of a list.
  if (about.kind === "result" && about.operation === "===")
    return truthy === true && about.operands.some((one) => one === id || isSiteOf(one));
  if (!subject) return false;
  if (stringOf(fact.equals && { content: fact.equals })) return isSameText(subject, question);
  // The value stands for several results of a helper. One that rules the sample out is taken as enough.
  const options = truthy ? optionsOf(subject) : undefined;
  if (options) {
    return options.some(({ value }) =>
      rulesOut(value.content.id, { ...fact, subject: value }, question),
    );
  }
  const inputs = inputsOf(subject);

  if (about.kind === "result" && about.operation === "in")
    return truthy === true && isSameText(inputs[0], question);
  // `indexOf(…) < 0` says that the text is absent, and `-1 < indexOf(…)` that it is present.
  if (about.kind === "result" && about.operation === "<") {
    const side = inputs.findIndex((one) => calledName(makerOf(one), app) === "indexOf");
    return side >= 0 && answerRulesOut("includes", inputs[side]!, truthy === side > 0, question);
  }
  if (about.kind === "property" && about.name === "success")
    return truthy === true && isMadeFrom(subject, id);

  const name = calledName(makerOf(subject), app);
  if (name !== "indexOf") {
    const answer = truthy ?? (fact.excluded.some((one) => (one ?? null) === null) || undefined);
    return name !== undefined && answer !== undefined
      ? answerRulesOut(name, subject, answer, question)
      : false;
  }
  const isFound = fact.excluded.includes(-1);
  return (isFound || !!fact.equals) && answerRulesOut("includes", subject, isFound, question);
}

function answerRulesOut(name: string, call: Value, answer: boolean, question: Question): boolean {
  const { id, sample, danger } = question;
  const [self, ...given] = inputsOf(call);
  const about = call.content.id;
  const constant = about.kind === "answer" ? about.operands[0] : given[0]?.content.id;
  const text = constant?.kind === "constant" ? String(constant.value) : undefined;
  const isOnValue = isSameText(self, question);
  const isGivenValue = given.some((one) => isSameText(one, question));

  switch (name) {
    case "includes":
    case "has":
    case "hasOwn":
    case "hasOwnProperty":
      if (isGivenValue) return answer;
      return isOnValue && !answer && (text === undefined || sample.includes(text));
    case "startsWith":
      // `relative(folder, path).startsWith("..")` tests a value that is made from this one.
      if (!self || !(isOnValue || (danger === "path" && isMadeFrom(self, id)))) return false;
      return text === undefined ? answer : sample.startsWith(text) !== answer;
    case "test":
    case "exec":
    case "match": {
      if (!isOnValue && !isGivenValue) return false;
      const pattern = regExpOf(name === "match" ? given[0] : self);
      if (!pattern) return answer;
      return answer ? patternRulesOut(pattern, sample, danger) : sample.search(pattern) >= 0;
    }
    case "some":
    case "find":
      return answer && given.some((callback) => mentions(callback, id));
    case "isNaN":
      return !answer && isMadeFrom(call, id);
    default:
      // These are `Number.isInteger`, and the validators of packages.
      return answer && /^(is(?!Array|Absolute)[A-Z]|valid)/.test(name) && isMadeFrom(call, id);
  }
}

/** Whether a value is the one in question, perhaps in other letters or as the site of its URL. */
function isSameText(value: Value | undefined, question: Question): boolean {
  if (!value) return false;
  const { id } = value.content;
  if (id === question.id) return true;
  if (isSiteOf(id)) return isMadeFrom(value, question.id);
  const name = calledName(makerOf(value), question.app) ?? "";
  const keepsText = /^(trim|to(Lower|Upper)Case|String|normalize)$/.test(name);
  return keepsText && inputsOf(value).some((input) => isSameText(input, question));
}

function isSiteOf(id: Identity): boolean {
  return id.kind === "property" && partsOfAddress.has(id.name);
}

function isMadeFrom(value: Value, id: Identity): boolean {
  return [...originsOf(value)].some(({ content }) => content.id === id);
}

/** Whether a function reads a variable from outside that is made from the value. */
function mentions({ content }: Value, id: Identity): boolean {
  if (content.kind !== "function") return false;
  return [...content.captured].some(
    ([declaration, value]) =>
      isMadeFrom(value, id) &&
      contains(content.node, (node: ts.Node) => isNamed(node, declaredName(declaration) ?? "")),
  );
}
