import { collapse, type Element } from "./Element";

/** A name and a value that a form sends. */
export type Entry = readonly [name: string, value: string | File];

/** A box, a radio button, or an option of a `select`. */
export interface Choice {
  readonly value: string;
  readonly labels: readonly string[];
  readonly disabled: boolean;
  chosen: boolean;
}

/** An `input`, `button`, `select` or `textarea`, with what a visitor has done to it. */
export class Control {
  readonly name: string;
  /** The `type` of an input or button, else the tag. */
  readonly type: string;
  readonly choices: Choice[] = [];
  text: string;
  files: File[] = [];

  constructor(
    readonly element: Element,
    page: readonly Element[],
  ) {
    this.name = element.get("name") ?? "";
    this.type = typeOf(element);
    this.text = this.type === "textarea" ? element.content : (element.get("value") ?? "");
    if (this.type === "select") this.choices = optionsOf(element, page);
    if (this.type === "checkbox" || this.type === "radio") {
      const value = element.get("value") ?? "on";
      const { disabled } = element;
      this.choices = [{ value, labels: [], disabled, chosen: element.has("checked") }];
    }
  }

  get submits(): boolean {
    return this.type === "submit" || this.type === "image";
  }

  get isButton(): boolean {
    return this.submits || this.type === "reset" || this.type === "button";
  }

  /** What a test may call this button. */
  get labels(): string[] {
    const { element, name, text } = this;
    const shown = element.tag === "input" && this.type === "submit" ? [collapse(text)] : [];
    const labels = [...shown, ...element.labels].filter(Boolean);
    return [...(labels.length > 0 ? labels : ["Submit"]), ...(name ? [`${name}=${text}`] : [])];
  }

  /** Its part of the HTML standard's entry list. */
  entries(pressed: Control | undefined): Entry[] {
    const { element, name, type } = this;
    if (element.disabled || (this.isButton && this !== pressed)) return [];
    if (type === "image") return ["x", "y"].map((axis) => [name ? `${name}.${axis}` : axis, "0"]);
    if (name === "") return [];
    const entries = this.#values().map((value): Entry => [name, value]);
    const dirname = element.get("dirname");
    return dirname ? [...entries, [dirname, element.get("dir") ?? "ltr"]] : entries;
  }

  #values(): (string | File)[] {
    const { element, text } = this;
    switch (this.type) {
      case "select":
      case "checkbox":
      case "radio":
        return this.choices.filter((each) => each.chosen && !each.disabled).map((c) => c.value);
      case "file":
        return this.files.length > 0 ? this.files : [new File([], "")];
      case "hidden":
        return [this.name.toLowerCase() === "_charset_" ? "UTF-8" : text];
      case "submit":
        return [element.tag === "input" && !element.has("value") ? "Submit" : text];
      case "textarea":
        return [text];
      case "color":
        return [text.toLowerCase() || "#000000"];
      case "range":
        return [text || middleOf(element)];
      case "email":
      case "url":
        return [text.replace(/[\r\n]/g, "").trim()];
      default:
        return [canHold(this.type, text) ? text.replace(/[\r\n]/g, "") : ""];
    }
  }
}

const day = String.raw`\d{4,}-\d\d-\d\d`;
const time = String.raw`([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?`;
const formats = new Map([
  ["number", String.raw`-?(\d+|\d*\.\d+)([eE][+-]?\d+)?`],
  ["date", day],
  ["time", time],
  ["datetime-local", `${day}[T ]${time}`],
  ["month", String.raw`\d{4,}-(0[1-9]|1[0-2])`],
  ["week", String.raw`\d{4,}-W\d\d`],
]);

/** A browser empties a number or date input whose value is not in its format. */
export function canHold(type: string, text: string): boolean {
  const format = formats.get(type);
  if (format === undefined) return true;
  const date = /^\d{4}-\d\d-\d\d/.exec(text)?.[0];
  const exists = date === undefined || new Date(date).toJSON()?.startsWith(date) === true;
  return exists && new RegExp(`^${format}$`).test(text);
}

function typeOf(element: Element): string {
  const type = element.get("type")?.toLowerCase();
  if (element.tag === "button") return type === "reset" || type === "button" ? type : "submit";
  return element.tag === "input" ? (type ?? "text") : element.tag;
}

function optionsOf(select: Element, page: readonly Element[]): Choice[] {
  const options = page
    .filter((each) => each.tag === "option" && each.closest("select") === select)
    .map((option) => ({
      value: option.get("value") ?? collapse(option.content),
      labels: option.labels,
      disabled: option.has("disabled") || option.closest("optgroup")?.has("disabled") === true,
      chosen: option.has("selected"),
    }));
  if (select.has("multiple")) return options;
  const dropsDown = !(Number(select.get("size")) > 1);
  const shown =
    options.findLast(({ chosen }) => chosen) ??
    options.find(({ disabled }) => dropsDown && !disabled);
  return options.map((option) => ({ ...option, chosen: option === shown }));
}

/** Where a slider without a value starts. */
function middleOf(slider: Element): string {
  const min = Number(slider.get("min") ?? 0);
  const half = (Number(slider.get("max") ?? 100) - min) / 2;
  const step = Number(slider.get("step") ?? 1);
  return String(Number((min + (step > 0 ? Math.round(half / step) * step : half)).toPrecision(15)));
}
