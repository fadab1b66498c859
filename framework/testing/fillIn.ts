import { withoutBrackets } from "../forms/Fields";
import { canHold, type Choice, type Control } from "./Control";
import { listed, testError } from "./testError";

/** Text to type, a choice's value, `true` or `false` for a box, or a file. */
export type FieldValue = string | number | boolean | File;

/** Values by the names of their fields. A list fills several fields of one name, or choices. */
export type FieldValues = Readonly<Record<string, FieldValue | readonly FieldValue[] | undefined>>;

/** Does to the fields of one name what a visitor would, or throws because no visitor could. */
export function fillIn(form: readonly Control[], name: string, values: FieldValue[]): void {
  const fields = form.filter((control) => control.name !== "" && !control.isButton);
  const named = fields.filter((field) => withoutBrackets(field.name) === withoutBrackets(name));
  if (named.length === 0) throw testError(`There is no field "${name}".`);
  const open = named.filter((field) => !field.element.disabled && !isFixed(field));
  if (open.length === 0) return checkUnchanged(named, name, values);

  const choosers = open.filter(({ type }) => /^(select|checkbox|radio)$/.test(type));
  const others = open.filter((field) => !choosers.includes(field));
  const left = choose(choosers, values);
  for (const field of others) {
    if (field.type !== "file") field.text = left.length > 0 ? textFor(field, left.shift()!) : "";
    else field.files = filesFor(name, left.splice(0, field.element.has("multiple") ? Infinity : 1));
  }
  if (left.length === 0) return;
  const offered = choosers.flatMap(({ choices }) => choices.filter((each) => !each.disabled));
  const unknown = left.find((value) => !offered.some((choice) => fits(choice, value)));
  if (choosers.length === 0 || unknown === undefined) {
    throw testError(`The field "${name}" cannot take ${values.length} values.`);
  }
  const choices = listed(offered.map(({ value }) => value));
  throw testError(
    `The field "${name}" has no choice "${String(unknown)}". Its choices: ${choices}.`,
  );
}

function isFixed({ type, element }: Control): boolean {
  const ignoresReadonly = /^(select|checkbox|radio|file|range|color)$/.test(type);
  return type === "hidden" || (element.has("readonly") && !ignoresReadonly);
}

/** Naming the value that a hidden field has is how a test picks one row's form. */
function checkUnchanged(named: readonly Control[], name: string, values: FieldValue[]): void {
  const sent = named.filter((field) => !field.element.disabled);
  if (sent.length === 0) throw testError(`The field "${name}" is disabled.`);
  const texts = sent.map(({ text }) => text);
  if (texts.length === values.length && texts.every((text, i) => text === String(values[i])))
    return;
  const kind = sent[0]!.type === "hidden" ? "hidden" : "read-only";
  throw testError(`The field "${name}" is ${kind}, and holds ${listed(texts)}.`);
}

/** Chooses just these values, and returns those that are not on offer. */
function choose(controls: readonly Control[], values: readonly FieldValue[]): FieldValue[] {
  const left = [...values];
  const take = (choices: readonly Choice[], isLoneBox: boolean): boolean => {
    const open = choices.filter((choice) => !choice.disabled && !choice.chosen);
    for (const [index, value] of left.entries()) {
      const choice =
        open.find((each) => each.value === String(value) || (isLoneBox && value === true)) ??
        open.find((each) => fits(each, value));
      if (!choice) continue;
      left.splice(index, 1);
      return (choice.chosen = true);
    }
    return false;
  };

  for (const { choices } of controls) for (const choice of choices) choice.chosen = false;
  const radios = controls.filter(({ type }) => type === "radio").flatMap((each) => each.choices);
  take(radios, false);
  for (const { type, choices, element } of controls) {
    if (type === "radio") continue;
    while (take(choices, type === "checkbox" && controls.length === 1)) {
      if (!element.has("multiple")) break;
    }
  }
  const hasBox = controls.some(({ type }) => type === "checkbox");
  return left.filter((value) => !(hasBox && value === false));
}

function fits({ value, labels }: Choice, wanted: FieldValue): boolean {
  return value === String(wanted) || labels.includes(String(wanted));
}

function textFor({ name, type }: Control, value: FieldValue): string {
  if (typeof value === "string" || typeof value === "number") {
    if (value === "" || canHold(type, String(value))) return String(value);
    throw testError(`A ${type} input cannot hold "${value}". To send it as "${name}", use post().`);
  }
  const given = typeof value === "boolean" ? value : "a file or an object";
  throw testError(`The field "${name}" takes text, not ${given}.`);
}

function filesFor(name: string, values: FieldValue[]): File[] {
  if (values.every((value) => typeof value === "object")) return values;
  throw testError(`The field "${name}" takes a File: new File(["text"], "name.txt").`);
}
