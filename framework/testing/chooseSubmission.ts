import { isDeepStrictEqual } from "node:util";
import { didYouMean, messageOf } from "../errors";
import { withoutBrackets } from "../forms/Fields";
import { Control, type Entry } from "./Control";
import { collapse, type Element } from "./Element";
import { fillIn, type FieldValues } from "./fillIn";
import { listed, testError } from "./testError";

/** What a form sends, and where. */
export interface Submission {
  readonly method: "GET" | "POST";
  /** As the page has it. Empty stands for the page's own URL. */
  readonly action: string;
  readonly enctype: string;
  readonly entries: readonly Entry[];
}

interface PageForm {
  readonly element: Element;
  readonly controls: readonly Control[];
}

/** Fills in the one form of a page that has these fields and this button. */
export function chooseSubmission(
  page: readonly Element[],
  fields: FieldValues,
  button: string | undefined,
): Submission {
  const forms = formsOf(page);
  if (forms.length === 0) throw testError("There is no form.");
  const fail = (message: string): Error =>
    testError([`${message} The forms:`, ...summaryOf(forms)].join("\n  "));

  const names = forms.flatMap(({ controls }) => fieldNames(controls)).map(withoutBrackets);
  const unknown = Object.keys(fields).find((name) => !names.includes(withoutBrackets(name)));
  if (unknown) throw fail(`There is no field "${unknown}".${didYouMean(unknown, names)}`);

  const found: Submission[] = [];
  let nearest = { filled: -1, fault: "" };
  for (const form of forms) {
    const buttons = form.controls.filter((control) => control.submits);
    // Enter in a field presses the first button.
    const pressed = button === undefined ? [buttons[0]] : buttons.filter(isCalled(button));
    if (pressed.length === 0) continue;
    let filled = 0;
    try {
      for (const [name, value] of Object.entries(fields)) {
        if (form.controls.some((control) => control.name === name)) filled++;
        if (value !== undefined) fillIn(form.controls, name, [value].flat());
      }
      const enabled = pressed.filter((each) => !each?.element.disabled);
      if (enabled.length === 0)
        throw testError(`The button "${pressed[0]?.labels[0]}" is disabled.`);
      found.push(...enabled.map((each) => submissionOf(form, each)));
    } catch (error) {
      if (filled > nearest.filled) nearest = { filled, fault: messageOf(error) };
    }
  }

  const [first] = found;
  if (first && found.every((each) => isDeepStrictEqual(each, first))) return first;
  if (first) throw fail(`${found.length} forms or buttons fit. Name a button or a hidden field.`);
  if (nearest.fault) throw fail(nearest.fault);
  const labels = forms.flatMap(({ controls }) => buttonLabels(controls));
  throw fail(`There is no button "${button}".${didYouMean(button!, labels)}`);
}

function isCalled(text: string): (button: Control) => boolean {
  return (button) => button.labels.includes(collapse(text));
}

function fieldNames(controls: readonly Control[]): string[] {
  return controls.flatMap(({ name, isButton }) => (name && !isButton ? [name] : []));
}

function buttonLabels(controls: readonly Control[]): string[] {
  return controls.flatMap((control) => (control.submits ? control.labels : []));
}

function formsOf(page: readonly Element[]): PageForm[] {
  const controls = page
    .filter((each) => /^(input|button|select|textarea)$/.test(each.tag))
    .map((each) => new Control(each, page));
  const owned = new Map<Element | undefined, Control[]>();
  for (const control of controls) {
    const id = control.element.get("form");
    const owner =
      id === undefined
        ? (control.element.closest("form") ?? control.element.openForm)
        : page.find((each) => each.get("id") === id);
    const group = owned.get(owner) ?? [];
    // Of radio buttons that all say `checked`, the last is.
    if (control.type === "radio" && control.choices[0]!.chosen) {
      const rivals = group.filter(({ type, name }) => type === "radio" && name === control.name);
      for (const rival of rivals) rival.choices[0]!.chosen = false;
    }
    group.push(control);
    owned.set(owner, group);
  }
  return page
    .filter((each) => each.tag === "form")
    .map((element) => ({ element, controls: owned.get(element) ?? [] }));
}

function submissionOf({ element, controls }: PageForm, pressed: Control | undefined): Submission {
  const setting = (name: string): string =>
    pressed?.element.get(`form${name}`) ?? element.get(name) ?? "";
  const method = setting("method").toLowerCase();
  if (method === "dialog") throw testError("The form only closes a dialog.");
  return {
    method: method === "post" ? "POST" : "GET",
    action: setting("action"),
    enctype: setting("enctype").toLowerCase(),
    entries: controls.flatMap((control) => control.entries(pressed)),
  };
}

function summaryOf(forms: readonly PageForm[]): string[] {
  const lines = forms.slice(0, 10).map(({ element, controls }) => {
    const names = fieldNames(controls);
    const start = `${element.get("method")?.toUpperCase() ?? "GET"} ${element.get("action") ?? ""}`;
    return `${start.trim()} with fields ${listed(names)} and buttons ${listed(buttonLabels(controls))}`;
  });
  return forms.length > 10 ? [...lines, `and ${forms.length - 10} more`] : lines;
}
