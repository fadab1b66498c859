import { fieldKeys } from "../../rules/fieldKeys";
import type { Value } from "../domain/model";
import { trailOf } from "../domain/values";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { constantsOf, membersOf, type Primitive } from "../program/types";
import { fallsBack, hasComputedFields, isPreprocessed, isShaped, isStrict } from "./validators";

const { Any, Unknown, Undefined, Null, Never, BigIntLike, BooleanLike, NumberLike, StringLike } =
  ts.TypeFlags;
const Structured = ts.TypeFlags.Object | ts.TypeFlags.Intersection;

/** A schema may hold itself, so its objects are only looked into this deep. */
const maxDepth = 4;

const unsendables = ["Date", "bigint", "Set", "Map"] as const;
export type Unsendable = (typeof unsendables)[number];

/** A key of a field's name that is computed, and so may be any. */
export const anyKey = "…";

/** A value keeps its type for as long as its summary lives, whatever other files are edited. */
const schemas = new WeakMap<Value, Schema | undefined>();

/** The fields of a schema that a command reads, unless its type does not show them. */
export function schemaOf(value: Value, { checker }: AppProgram): Schema | undefined {
  if (!schemas.has(value)) schemas.set(value, readSchema(value, checker));
  return schemas.get(value);
}

function readSchema(value: Value, checker: ts.TypeChecker): Schema | undefined {
  const fieldOf = (type: ts.Type | undefined, name: string): ts.Type | undefined =>
    type && fieldType(checker, type, name)?.getNonNullableType();
  let found: Schema | undefined;
  // Where it is used, a schema may be declared as no more than that.
  for (const node of trailOf(value).filter(ts.isExpression)) {
    const whole = checker.getTypeAtLocation(node);
    // zod derives its standard types from these, which cost the compiler much less.
    const sides = fieldOf(whole, "_zod") ?? fieldOf(fieldOf(whole, "~standard"), "types");
    const input = fieldOf(sides, "input");
    if (!input || !membersOf(input).every(({ flags }) => flags & Structured)) continue;
    found = new Schema(checker, input, fieldOf(sides, "output"), whole);
    if (input.getProperties().length > 0) break;
  }
  return found;
}

/** The types that some keys lead to, or the key that leads nowhere and the types before it. */
interface Followed {
  readonly key?: string;
  readonly types: readonly ts.Type[];
}

/** The fields of a Standard Schema, read from its input type, which every validator declares. */
export class Schema {
  #required: string[] | undefined;
  readonly #followed = new Map<string, Followed>();

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly input: ts.Type,
    private readonly output: ts.Type | undefined,
    private readonly whole: ts.Type,
  ) {}

  /** Whether it refuses a form that has a field of another name. */
  get isStrict(): boolean {
    return isStrict(this.whole, this.checker);
  }

  /** Whether a field takes only a number or a boolean, and yet gets the text as it was sent. */
  refusesText(name: string): boolean {
    if (isShaped(this.whole, this.checker)) return false;
    const { key, types } = this.#followName(name);
    const items = key === undefined ? types.flatMap((type) => this.#itemsOf(type)) : [];
    return items.length > 0 && items.every(({ flags }) => flags & (NumberLike | BooleanLike));
  }

  /** The names of its own fields, without those inside them. */
  get names(): string[] {
    return membersOf(this.input).flatMap((type) => type.getProperties().map(({ name }) => name));
  }

  /** The field that some properties of the valid data lead to, if it can hold any text. */
  textFieldAt(
    keys: readonly string[],
  ): { name: string; declarations: ts.Declaration[]; isUpload: boolean } | undefined {
    const isFile = ({ symbol }: ts.Type): boolean => symbol?.name === "File";
    let types = this.output ? this.#itemsOf(this.output) : [];
    let declarations: ts.Declaration[] = [];
    const taken: string[] = [];
    for (const key of keys) {
      if (types.some(isFile)) {
        const isClaim = key === "name" || key === "type";
        return isClaim ? { name: taken.join("."), declarations, isUpload: true } : undefined;
      }
      taken.push(key);
      declarations = types.flatMap((type) => type.getProperty(key)?.declarations ?? []);
      types = types.flatMap((type) => {
        const inner = type.flags & (Any | Unknown) ? type : fieldType(this.checker, type, key);
        return inner ? this.#itemsOf(inner) : [];
      });
    }
    const isText = types.some(({ flags }) => flags & (ts.TypeFlags.String | Any | Unknown));
    return isText ? { name: taken.join("."), declarations, isUpload: false } : undefined;
  }

  has(name: string): boolean {
    return this.lacks(name) === undefined;
  }

  /**
   * The key of a name that it lacks, if any, and the keys that it has in that place. If `open`, it
   * has computed fields there, which its type leaves out.
   */
  lacks(name: string): { key: string; known: string[]; open: boolean } | undefined {
    const { key, types } = this.#followName(name);
    if (!key || key.includes(anyKey)) return undefined;
    const open =
      this.input.getStringIndexType() !== undefined ||
      types.some((type) => hasComputedFields(type, this.checker));
    const fields = types.flatMap((type) => (type.flags & Structured ? type.getProperties() : []));
    return { key, known: fields.map((field) => field.name), open };
  }

  /** Whether a function sees the field before the schema does, and so may fill it in or change it. */
  isPreprocessed(name: string): boolean {
    return this.declarationsOf(name).some((one) => isPreprocessed(one, this.checker));
  }

  /** Whether the field takes a default in place of a value that it refuses. */
  fallsBack(name: string): boolean {
    return this.declarationsOf(name).some(fallsBack);
  }

  /** What a field takes, if that is only files or only text. A name that ends in `[]` sends a list. */
  takes(name: string): "file" | "text" | "one value" | undefined {
    const { key, types } = this.#followName(name);
    const items = types.flatMap((type) => this.#itemsOf(type));
    const isText = ({ flags }: ts.Type): boolean => Boolean(flags & (StringLike | NumberLike));
    if (items.length === 0 || key) return undefined;
    if (key === "") return items.every(isText) ? "one value" : undefined;
    if (items.every(({ symbol }) => ["File", "Blob"].includes(symbol?.name))) return "file";
    return items.every(isText) ? "text" : undefined;
  }

  /** The values that a field takes, if it takes only some, as an enum does. */
  choices(name: string): Primitive[] | undefined {
    const { key, types } = this.#followName(name);
    const each = types
      .flatMap((type) => this.#itemsOf(type))
      .map((type) => constantsOf(type, this.checker));
    return key !== undefined || each.length === 0 || each.includes(undefined)
      ? undefined
      : each.flat();
  }

  /** The fields that take only what neither text nor JSON can be. */
  unsendable(types = membersOf(this.input), depth = 0): { field: ts.Symbol; kind: Unsendable }[] {
    const objects = depth < maxDepth ? types.filter(isPlainObject) : [];
    return objects
      .flatMap((type) => type.getProperties())
      .flatMap((field) => {
        const items = this.#itemsOf(this.checker.getTypeOfSymbol(field));
        const kinds = items.map(({ flags, symbol }) =>
          unsendables.find((kind) => kind === (flags & BigIntLike ? "bigint" : symbol?.name)),
        );
        const [kind] = kinds;
        return kind && !kinds.includes(undefined)
          ? { field, kind }
          : this.unsendable(items, depth + 1);
      });
  }

  /** The fields that must be sent. An unticked box or an empty list sends nothing, and is valid. */
  required(): readonly string[] {
    return (this.#required ??= membersOf(this.input)
      .map((type) => this.#requiredIn(type, this.output, ""))
      .reduce((common, names) => common.filter((name) => names.includes(name))));
  }

  #requiredIn(type: ts.Type, output: ts.Type | undefined, above: string): string[] {
    const { checker } = this;
    return type.getProperties().flatMap((property) => {
      const own = checker.getTypeOfSymbol(property);
      const after = output && fieldType(checker, output, property.name);
      const mayBeUnsent = [...membersOf(own), ...(after ? membersOf(after) : [])].some(
        (one) => one.flags & (Any | Undefined | Null | BooleanLike) || checker.isArrayLikeType(one),
      );
      const isOptional = property.flags & ts.SymbolFlags.Optional;
      if (isOptional || mayBeUnsent || property.declarations?.some(fallsBack)) return [];
      const name = above ? `${above}[${property.name}]` : property.name;
      const goesOn = isPlainObject(own) && fieldKeys(name).length < maxDepth;
      return goesOn ? this.#requiredIn(own, after, name) : [name];
    });
  }

  declarationsOf(name: string): ts.Declaration[] {
    const keys = fieldKeys(name);
    const { types } = this.#follow(keys.slice(0, -1));
    return types.flatMap((type) => type.getProperty(keys.at(-1)!)?.declarations ?? []);
  }

  /** Several rules ask about each field of each form, and again after every edit. */
  #followName(name: string): Followed {
    if (!this.#followed.has(name)) this.#followed.set(name, this.#follow(fieldKeys(name)));
    return this.#followed.get(name)!;
  }

  #follow(keys: readonly string[]): Followed {
    const { checker } = this;
    let types = membersOf(this.input);
    for (const key of keys) {
      const below = types.flatMap((type) => {
        if (type.flags & (Any | Unknown)) return [type];
        const isList = checker.isArrayLikeType(type);
        const found = isList ? type.getNumberIndexType() : fieldType(checker, type, key);
        return found && !(found.flags & Never) ? membersOf(found) : [];
      });
      if (below.length === 0) return { key, types };
      types = below;
    }
    return { types };
  }

  /** What a value, or each item of a list, can be when it is there. */
  #itemsOf(type: ts.Type): ts.Type[] {
    return membersOf(type)
      .flatMap((one) =>
        membersOf((this.checker.isArrayLikeType(one) && one.getNumberIndexType()) || one),
      )
      .filter(({ flags }) => !(flags & (Undefined | Null)));
  }
}

/** An object of fields, and not a `File` or the like. */
function isPlainObject({ flags, symbol }: ts.Type): boolean {
  const isNamed = symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
  return Boolean(flags & ts.TypeFlags.Object) && !isNamed;
}

function fieldType(checker: ts.TypeChecker, type: ts.Type, name: string): ts.Type | undefined {
  if (!(type.flags & (Structured | ts.TypeFlags.Union))) return undefined;
  const property = type.getProperty(name);
  if (property) return checker.getTypeOfSymbol(property);
  return type.getStringIndexType() ?? type.getNumberIndexType();
}
