/** All that the templates need to know of one type of field. Each text is a piece of code. */
export interface FieldType {
  /** The column's type in SQL. */
  readonly column: string;
  /** Its type in `Tables`, as it is read and as it is written. */
  readonly selected: string;
  /** Its type in commands and views. */
  readonly value: string;
  /** The calls that make its schema. */
  readonly schema: readonly string[];
  /** Options for the view `form-field`. */
  readonly input: string;
  /** The class of its cells in a list. */
  readonly kind: "text" | "number" | "plain";
  /** What the specs type. The first sorts before the second. */
  readonly samples: readonly [string | boolean, string | boolean];
  /** From what the database gives to the value, if they differ. */
  readonly read?: (selected: string) => string;
  /** From the value to what a page prints, if they differ. */
  readonly show?: (value: string) => string;
}

export const fieldTypes: Readonly<Record<string, FieldType>> = {
  string: {
    column: "varchar(255)",
    selected: "string",
    value: "string",
    schema: [
      'z.string("Fill this in.")',
      ".trim()",
      '.min(1, "Fill this in.")',
      '.max(255, "Use 255 characters or fewer.")',
    ],
    input: 'type: "text"',
    kind: "text",
    samples: ["apple", "Zucchini"],
  },
  text: {
    column: "text",
    selected: "string",
    value: "string",
    // MySQL's `text` holds 65,535 bytes, and a UTF-16 unit takes up to three.
    schema: [
      'z.string("Fill this in.")',
      '.regex(/\\S/, "Fill this in.")',
      '.max(20_000, "Use 20,000 characters or fewer.")',
    ],
    input: 'type: "textarea"',
    kind: "text",
    samples: ["apple", "Zucchini"],
  },
  int: {
    column: "integer",
    selected: "number",
    value: "number",
    schema: [
      'z.int("Enter a whole number.")',
      '.min(-2_147_483_648, "This number is too small.")',
      '.max(2_147_483_647, "This number is too large.")',
    ],
    input: 'type: "number"',
    kind: "number",
    samples: ["12", "345"],
  },
  decimal: {
    column: "decimal(14, 2)",
    selected: "number | string",
    value: "number",
    schema: [
      'z.number("Enter a number, such as 19.90.")',
      '.gt(-1e12, "This number is too small.")',
      '.lt(1e12, "This number is too large.")',
      '.refine((number) => Number(number.toFixed(2)) === number, "Use two decimals or fewer.")',
    ],
    input: 'type: "number", step: "0.01"',
    kind: "number",
    samples: ["19.90", "345.67"],
    read: (selected) => `Number(${selected})`,
    show: (value) => `${value}.toFixed(2)`,
  },
  boolean: {
    column: "boolean",
    selected: "number",
    value: "boolean",
    schema: ["z.boolean()"],
    input: 'type: "checkbox"',
    kind: "plain",
    samples: [false, true],
    read: (selected) => `${selected} === 1`,
    show: (value) => `${value} ? "Yes" : "No"`,
  },
  date: {
    column: "date",
    selected: "string",
    value: "string",
    schema: ['z.iso.date("Enter a date.")'],
    input: 'type: "date"',
    kind: "plain",
    samples: ["2030-01-02", "2345-06-07"],
  },
  datetime: {
    column: "datetime",
    selected: "string",
    value: "Date",
    schema: [
      "z.iso",
      '.datetime({ local: true, error: "Enter a date and a time." })',
      ".pipe(z.coerce.date())",
    ],
    input: 'type: "datetime-local", hint: "The time is in UTC."',
    kind: "plain",
    samples: ["2030-01-02T03:04", "2345-06-07T08:09"],
    read: (selected) => `new Date(\`\${${selected}.replace(" ", "T")}Z\`)`,
    show: (value) => `${value}.toISOString().slice(0, 16).replace("T", " ") + " UTC"`,
  },
};
