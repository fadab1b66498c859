import { didYouMean } from "../../errors";
import { fieldTypes, type FieldType } from "./fieldTypes";
import { refusal } from "./refusal";
import { capitalise, wordsOf } from "./words";

/** A field of a resource, with the code that its type and `:optional` ask for. */
export interface Field extends Required<Omit<FieldType, "selected">> {
  readonly name: string;
  /** Its name in the migration. */
  readonly columnName: string;
  readonly label: string;
  readonly type: string;
  readonly optional: boolean;
  /** Its type in `Tables`. */
  readonly stored: string;
}

/** The generated columns and form fields, and the parameter that names a command. */
const ownNames = ["id", "owner_id", "revision", "submission", "formId", "cmd"];
const example = "title:string pages:int published:date:optional";

/** Reads arguments such as `published:date:optional`. */
export function parseFields(typed: readonly string[]): Field[] {
  if (typed.length === 0) throw refusal(`Name at least one field, as in ${example}.`);
  const fields = typed.map(parseField);
  const keys = fields.map(({ name }) => keyOf(name));
  const twin = fields.find((_, index) => keys.indexOf(keys[index]!) !== index);
  if (twin) throw refusal(`The field ${twin.name} is named twice.`);
  return fields;
}

/** The field in an app whose `CamelCasePlugin` turns `dueDate` in code into `due_date` in SQL. */
export function inCamelCase(field: Field): Field {
  const [first, ...rest] = wordsOf(field.name);
  // The plugin reads capitals in a row as one word, so `aBC` would come back as `aBc`.
  const name = (first + rest.map(capitalise).join("")).replace(/[A-Z]{2,}/g, (capitals) =>
    capitalise(capitals.toLowerCase()),
  );
  return { ...field, name, columnName: name.replace(/[A-Z]/g, "_$&").toLowerCase() };
}

function parseField(typed: string): Field {
  const [name = "", typeName = "", ...options] = typed.split(":");
  checkName(name);
  const type = typeName.toLowerCase();
  if (!Object.hasOwn(fieldTypes, type)) {
    const types = Object.keys(fieldTypes);
    const fault = type
      ? `"${typeName}" is not a type.`
      : `${name} needs a type, as in ${name}:string.`;
    throw refusal(`${fault}${didYouMean(type, types)} The types are ${types.join(", ")}.`);
  }
  if (options.length > 0 && options.join(":").toLowerCase() !== "optional") {
    throw refusal(
      `Only ":optional" may follow a type, but "${typed}" has ":${options.join(":")}".`,
    );
  }
  // A box that is not ticked says "no", so it is never without a value.
  const optional = options.length > 0 && type !== "boolean";
  const label = capitalise(wordsOf(name).join(" "));
  return { name, columnName: name, label, type, optional, ...codeOf(fieldTypes[type]!, optional) };
}

/** `dueDate` and `due_date` would have one label, and in some apps one column. */
function keyOf(name: string): string {
  return name.replaceAll("_", "").toLowerCase();
}

function checkName(name: string): void {
  if (!/^[a-z]\w{0,63}$/i.test(name)) {
    const rule = "Start with a letter, and use up to 64 of A to Z, digits and _";
    throw refusal(`"${name}" cannot name a field. ${rule}, as in due_date.`);
  }
  if (ownNames.map(keyOf).includes(keyOf(name))) {
    throw refusal(`The generated code uses the name ${name} itself. Give the field another.`);
  }
  if (name in Object.prototype) {
    throw refusal(`Every object has a member named ${name}. Give the field another name.`);
  }
}

function codeOf(
  { selected, read, show, ...type }: FieldType,
  optional: boolean,
): Omit<Field, "name" | "columnName" | "label" | "type" | "optional"> {
  const orNull = optional ? " | null" : "";
  const [from, to] = [selected + orNull, type.value + orNull];
  return {
    ...type,
    value: to,
    stored: selected.includes(type.value) ? from : `ColumnType<${from}, ${to}, ${to}>`,
    schema: optional ? [...type.schema, ".nullable()"] : type.schema,
    read: (it) => (!read ? it : optional ? `${it} === null ? null : ${read(it)}` : read(it)),
    show: (it) => {
      if (!optional) return show?.(it) ?? it;
      return show ? `${it} === null ? "–" : ${show(it)}` : `${it} ?? "–"`;
    },
  };
}
