import { canHold, Control, type Entry } from "../../../framework/testing/Control";
import type { Element } from "../../../framework/testing/Element";

/** A link, asset, redirect or form: something that makes a browser send a request. */
export interface Action {
  readonly kind: "link" | "asset" | "redirect" | "form";
  /** Tells it from the others of its page, whatever its address is. */
  readonly label: string;
  readonly method: string;
  /** As the page has it. */
  readonly address: string;
  readonly fields: readonly Field[];
  readonly multipart?: boolean;
  readonly headers?: Record<string, string>;
}

/** A control, or a group of radio buttons. */
export interface Field {
  readonly name: string;
  /** What a visitor could make it send. */
  readonly options: readonly (readonly Entry[])[];
  /** Whether the page offers the options. Otherwise they are guesses at what to type. */
  readonly offered: boolean;
}

const typings = [
  "1",
  "Some words 1",
  "ann@example.org",
  "2030-01-02",
  "2030-01-02T03:04",
  "https://example.org/",
];
const assets = { src: /./, href: /^(link|use|image)$/, data: /^object$/, poster: /^video$/ };
const htmx = { "hx-request": "true" };

/** `words` are further texts to try in a field. */
export function actionsOf(page: readonly Element[], words: readonly string[]): Action[] {
  const counts = new Map<string, number>();
  return page.flatMap((element) => {
    const actions =
      element.tag === "form" ? submissionsOf(element, page, words) : linksOf(element, page);
    return actions.map((action) => {
      const label = `<${element.tag}> ${element.tag === "form" ? "" : (element.labels[0] ?? "")}`;
      counts.set(label, (counts.get(label) ?? 0) + 1);
      return { ...action, label: `${label} #${counts.get(label)}` };
    });
  });
}

type Unlabelled = Omit<Action, "label">;

function linksOf(element: Element, page: readonly Element[]): Unlabelled[] {
  const scripted = htmxOf(element);
  if (scripted) {
    return formOf(element, page) ? [] : [{ kind: "link", ...scripted, fields: [], headers: htmx }];
  }
  const method = element.get("data-turbo-method")?.toUpperCase() ?? "GET";
  const refresh = element.get("http-equiv")?.toLowerCase() === "refresh";
  const links = [
    /^(a|area)$/.test(element.tag) ? element.get("href") : undefined,
    refresh ? /url=['"]?([^'"]*)/i.exec(element.get("content") ?? "")?.[1] : undefined,
  ];
  const files = [
    ...Object.entries(assets).map(([name, tags]) => tags.test(element.tag) && element.get(name)),
    ...Array.from(
      (element.get("srcset") ?? "").matchAll(/(\S+?)(?:,\s|\s[^,]*,?|$)/g),
      ([, url]) => url,
    ),
  ];
  const as = (kind: Action["kind"]) => (address: string | false | undefined) =>
    address ? [{ kind, method, address, fields: [] }] : [];
  return [...links.flatMap(as("link")), ...files.flatMap(as("asset"))];
}

function htmxOf(element: Element): { method: string; address: string } | undefined {
  for (const verb of ["get", "post", "put", "patch", "delete"]) {
    const address = element.get(`hx-${verb}`) ?? element.get(`data-hx-${verb}`);
    if (address !== undefined) return { method: verb.toUpperCase(), address };
  }
  return undefined;
}

function formOf(element: Element, page: readonly Element[]): Element | undefined {
  const id = element.get("form");
  if (id === undefined) return element.closest("form") ?? element.openForm;
  return page.find((each) => each.get("id") === id);
}

/** One submission for each button, or the one that Enter makes if there is none. */
function submissionsOf(
  form: Element,
  page: readonly Element[],
  words: readonly string[],
): Unlabelled[] {
  const controls = page
    .filter((each) => /^(input|button|select|textarea)$|-/.test(each.tag) && !each.disabled)
    .filter((each) => formOf(each, page) === form)
    .map((each) => new Control(each, page));
  const fields = fieldsOf(controls, words);
  const buttons = controls.filter((control) => control.submits || htmxOf(control.element));
  return (buttons.length > 0 ? buttons : [undefined]).flatMap((button) => {
    const setting = (name: string) =>
      (button?.element.get(`form${name}`) ?? form.get(name) ?? "").toLowerCase();
    if (setting("method") === "dialog") return [];
    const scripted = (button && htmxOf(button.element)) ?? htmxOf(form);
    const pressed = button?.isButton ? button.entries(button) : [];
    return {
      kind: "form",
      method: setting("method") === "post" ? "POST" : "GET",
      address: button?.element.get("formaction") ?? form.get("action") ?? "",
      ...(scripted && { ...scripted, headers: htmx }),
      multipart: [setting("enctype"), encodingOf(form)].includes("multipart/form-data"),
      fields: [...fields, { name: button?.name ?? "", options: [pressed], offered: true }],
    };
  });
}

function encodingOf(element: Element | undefined): string | undefined {
  return element && (element.get("hx-encoding") ?? encodingOf(element.parent));
}

function fieldsOf(controls: readonly Control[], words: readonly string[]): Field[] {
  const named = controls.filter(({ name, isButton }) => name && !isButton);
  return named.flatMap((control): Field[] => {
    const { name, type, text, element } = control;
    const field = (values: (string | File)[], offered: boolean) => ({
      name,
      options: values.length > 0 ? values.map((value) => [[name, value] as const]) : [[]],
      offered,
    });
    if (type === "radio" || type === "select") {
      const group = named.filter((each) => each.type === "radio" && each.name === name);
      if (type === "radio" && group[0] !== control) return [];
      const choices = (type === "radio" ? group : [control]).flatMap((each) => each.choices);
      // A blank option asks the visitor to choose, so the schema may refuse it.
      const values = choices.flatMap(({ value, disabled }) => (disabled || !value ? [] : [value]));
      return [field(values, true)];
    }
    if (type === "checkbox" && name.endsWith("[]")) {
      const boxes = named.filter((each) => each.type === type && each.name === name);
      const values = boxes.map(({ choices }) => choices[0]!.value);
      return boxes[0] === control ? [field(values, true)] : [];
    }
    if (type === "checkbox") {
      return [{ name, options: [[[name, control.choices[0]!.value]], []], offered: false }];
    }
    if (type === "file") return [field([new File(["text"], "a.txt")], false)];
    if (type === "hidden" || element.has("readonly")) return [field([text], true)];
    const values = [...new Set([text, ...typings, ...words])];
    return [field([...values.filter((value) => value && canHold(type, value)), ""], false)];
  });
}
