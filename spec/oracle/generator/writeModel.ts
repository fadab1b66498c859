import type { Feature } from "./Feature";

/** What a feature's rows call their columns, and how its commands reach them. */
export interface Model {
  readonly text: string;
  readonly number: string;
  /** Holds "open" or "closed". */
  readonly state: string;
  readonly nullableText: string;
  readonly nullableDate: string;
  readonly list: string;
  /** Holds an object with a `name`. */
  readonly owner: string;
  readonly optionalOwner: string;
  /** An expression for the store, where `request` is in scope. */
  readonly store: string;
}

/** Writes a store of three rows, which between them have and lack each optional value. */
export function writeModel(feature: Feature): Model {
  const { random, folder } = feature;
  const store = random.pick(["request.getService(Store)", "storeOf(request)", "sharedStore"]);
  const model: Model = {
    text: random.pick(["title", "label", "subject"]),
    number: random.pick(["price", "stock", "votes"]),
    state: random.pick(["state", "phase"]),
    nullableText: random.pick(["remark", "summary", "comment", "motto"]),
    nullableDate: random.pick(["dueOn", "paidAt", "shipped", "closedOn"]),
    list: random.pick(["tags", "topics"]),
    owner: random.pick(["owner", "author"]),
    optionalOwner: random.pick(["reviewer", "deputy", "mentor"]),
    store,
  };
  const row = (id: number, state: string, text: string, date: string, more = "") =>
    `{ id: ${id}, ${model.text}: "Row ${id}", ${model.number}: ${id * 5}, ${model.state}: "${state}", ` +
    `${model.nullableText}: ${text}, ${model.nullableDate}: ${date}, ${model.list}: ["new"], ` +
    `${model.owner}: { name: "Ann" }${more} }`;

  feature.files[`lib/${folder}/model.ts`] = `import { type RequestHelper } from "qframe";
export interface Row {
  id: number; ${model.text}: string; ${model.number}: number; ${model.state}: "open" | "closed";
  ${model.nullableText}: string | null; ${model.nullableDate}: Date | null; ${model.list}: string[];
  ${model.owner}: { name: string }; ${model.optionalOwner}?: { name: string };
}
export class Store {
  private rows: Row[] = [
    ${row(1, "open", '"Fine"', "new Date(0)", `, ${model.optionalOwner}: { name: "Bob" }`)},
    ${row(2, "closed", "null", "null")},
    ${row(3, "open", "null", "null")},
  ];
  async all(words?: string): Promise<Row[]> {
    return this.rows.filter((row) => row.${model.text}.includes(words ?? ""));
  }
  async find(id: number | undefined): Promise<Row | undefined> {
    return this.rows.find((row) => row.id === id);
  }
  async count(): Promise<number> {
    return this.rows.length;
  }
  async reserve(id: number | undefined): Promise<"free" | "taken"> {
    return id === 2 ? "taken" : "free";
  }
  async check(code: string | undefined): Promise<void> {
    if (code) throw new RangeError("The code is wrong.");
  }
}
export const sharedStore = new Store();
export function storeOf(request: RequestHelper): Store {
  return request.getService(Store);
}
`;
  const adding = random.pick([
    "app.addService(Store, new Store());",
    "for (const Service of [Store]) app.addService(Service, new Service());",
  ]);
  feature.open.push(feature.slip("a service that nobody adds", adding, ""));
  return model;
}
