import type { StandardSchemaV1 } from "@standard-schema/spec";
import { isClockTime, moveToUtc } from "./dates";
import type { FormState } from "./Form";
import { FormSchema, type HasLog } from "./FormSchema";
import type { ParamTree } from "./ParamTree";
import type { Shape } from "./Shape";
import type { Shaper } from "./Shaper";
import { ShownValues } from "./ShownValues";

/** What bears on how a form is read, beside its schema. */
export interface Context {
  readonly request?: HasLog;
  readonly initial?: object | null | undefined;
  /** Gives the message for an issue, or nothing to keep the validator's. */
  readonly errorText?: ((issue: StandardSchemaV1.Issue) => string | undefined) | undefined;
}

type Path = readonly PropertyKey[];
type Holder = Record<PropertyKey, unknown>;

/** A piece of text in the validator's input. */
interface Text {
  readonly path: Path;
  readonly name: string;
  readonly value: string;
}

/** Shapes and validates what was sent, and puts the verdict in `form`. */
export async function validateForm(
  form: FormState,
  standardSchema: StandardSchemaV1,
  sent: ParamTree,
  isJson: boolean,
  { request, initial, errorText }: Context = {},
): Promise<FormState> {
  const schema = FormSchema.of(standardSchema, request);
  sent.children?.delete("cmd");
  const shaper = schema.newShaper(isJson);
  const input = shaper.shape(sent, schema.shape, true);
  const texts = shaper.hasTextToRevisit ? textsIn(input, shaper) : [];
  const shown = initial && texts.length > 0 ? new ShownValues(initial) : undefined;
  for (const { path, name, value } of texts) {
    const unchanged = shown?.withOwnLineEnds(name, value);
    if (unchanged !== undefined) put(input, path, unchanged);
  }

  const verdict = schema.validate(input, isJson, errorText !== undefined);
  let result = "then" in verdict ? await verdict : verdict;
  if (texts.length > 0 && amend(input, texts, result.issues ?? [], schema, isJson)) {
    result = await schema.validate(input, isJson, errorText !== undefined);
  }

  if (result.issues) {
    for (const issue of result.issues) {
      form.addError(shaper.nameOf(input, pathOf(issue)), errorText?.(issue) ?? issue.message);
    }
    return form;
  }
  for (const { path, name, value } of texts) {
    // Some conversions cannot be given a zone, so their result is corrected.
    const isUtc = schema.shape.at(path).converts === "date" || shown?.isDate(name);
    if (isUtc && isClockTime(value)) moveToUtc(valueAt(result.value, path), value);
  }
  form.valid = true;
  form.data = result.value;
  return form;
}

/**
 * Changes the input where the first verdict would surprise the visitor: text that was refused gets
 * LF line ends, and a blank that would become 0 is removed. Returns whether anything changed.
 */
function amend(
  input: unknown,
  texts: readonly Text[],
  issues: readonly StandardSchemaV1.Issue[],
  { shape }: FormSchema,
  isJson: boolean,
): boolean {
  const refused = new Set(issues.map((issue) => JSON.stringify(pathOf(issue))));
  let amended = false;
  for (const { path, value } of texts) {
    const isRefused = refused.has(JSON.stringify(path));
    if (isRefused && !isJson && value.includes("\r\n")) {
      // A browser counts a line end as one character for `maxlength`, and sends two.
      put(input, path, value.replaceAll("\r\n", "\n"));
      amended = true;
    } else if (!isRefused && value.trim() === "" && becomesZero(shape.at(path), value)) {
      put(input, path, undefined);
      amended = true;
    }
  }
  return amended;
}

function becomesZero({ converts, constants }: Shape, blank: string): boolean {
  return converts === "number" && !constants.includes(blank);
}

function textsIn(input: unknown, shaper: Shaper): Text[] {
  const texts: Text[] = [];
  const visit = (value: unknown, path: Path): void => {
    if (typeof value === "string") {
      if (path.length > 0) texts.push({ path, value, name: shaper.nameOf(input, path) });
    } else if (Array.isArray(value)) value.forEach((item, index) => visit(item, [...path, index]));
    else if (value && Object.getPrototypeOf(value) === Object.prototype) {
      for (const [key, item] of Object.entries(value)) visit(item, [...path, key]);
    }
  };
  visit(input, []);
  return texts;
}

function pathOf({ path = [] }: StandardSchemaV1.Issue): Path {
  return [...path].map((item) => (typeof item === "object" ? item.key : item));
}

function valueAt(value: unknown, path: Path): unknown {
  return path.reduce((holder, key) => (holder as Holder | undefined)?.[key], value);
}

/** A preprocess may have taken the holder out of the input. */
function put(input: unknown, path: Path, value: unknown): void {
  const holder = valueAt(input, path.slice(0, -1));
  if (typeof holder === "object" && holder) (holder as Holder)[path.at(-1)!] = value;
}
