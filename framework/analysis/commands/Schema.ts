import { ts } from "ts-morph";
import { membersOf, trailOf } from "../source/typeOf";
import { isComputed } from "../views/documentsOf";
import type { Sources, Value } from "../walk/Value";

const {
  Any,
  Unknown,
  Undefined,
  Null,
  Never,
  BigIntLike,
  BooleanLike,
  NumberLike,
  StringLike,
  Object: Structured,
  Intersection,
} = ts.TypeFlags;

const unsendables = ["Date", "bigint", "Set", "Map"] as const;
type Unsendable = (typeof unsendables)[number];

/** The fields of a Standard Schema, read from its input type, which every validator declares. */
export class Schema {
  private constructor(
    private readonly checker: ts.TypeChecker,
    private readonly input: ts.Type,
    private readonly output: ts.Type | undefined,
  ) {}

  static of(schema: Value, sources: Sources): Schema | undefined {
    const { checker } = sources;
    let found: Schema | undefined;
    // Where it is used, a schema may be declared as no more than that.
    for (const node of trailOf(schema).filter(ts.isExpression)) {
      const side = (name: string): ts.Type | undefined =>
        ["~standard", "types", name].reduce<ts.Type | undefined>(
          (type, step) => type && fieldType(checker, type, step)?.getNonNullableType(),
          checker.getTypeAtLocation(node),
        );
      const input = side("input");
      if (!input || !membersOf(input).every(({ flags }) => flags & (Structured | Intersection)))
        continue;
      found = new Schema(checker, input, side("output"));
      if (input.getProperties().length > 0) break;
    }
    return found;
  }

  /**
   * Nothing if it has the field. Otherwise the part that it lacks, and what it has in its place.
   * If `open`, it has computed fields there, which its type leaves out.
   */
  lacks(name: string): { part: string; known: string[]; open: boolean } | undefined {
    const { part, types } = this.#follow(partsOf(name));
    if (!part || isComputed(part)) return undefined;
    const open = Boolean(this.input.getStringIndexType()) || types.some(this.#hasComputed, this);
    return { part, known: types.flatMap(namesOf), open };
  }

  #hasComputed(type: ts.Type): boolean {
    const spreads = type
      .getProperties()
      .flatMap(({ declarations = [] }) => declarations.map(({ parent }) => parent))
      .filter(ts.isObjectLiteralExpression)
      .flatMap(({ properties }) => properties.filter(ts.isSpreadAssignment));
    return spreads.some(({ expression }) => {
      const spread = this.checker.getTypeAtLocation(expression);
      return spread.getProperties().length === 0 || spread.getStringIndexType();
    });
  }

  /** Whether a function sees the field before the schema does, and so may fill it in. */
  mayFill(name: string): boolean {
    const { checker } = this;
    const parts = partsOf(name);
    const { types } = this.#follow(parts.slice(0, -1));
    const declarations = types.flatMap(
      (type) => type.getProperty(parts.at(-1)!)?.declarations ?? [],
    );
    return declarations.some((one) =>
      /^Zod(Preprocess|Pipe<ZodTransform)/.test(
        checker.typeToString(checker.getTypeAtLocation(one)),
      ),
    );
  }

  /** What a field takes, if that is only files or only text. A name that ends in `[]` sends a list. */
  takes(name: string): "file" | "text" | "one value" | undefined {
    const { part, types } = this.#follow(partsOf(name));
    const items = types.flatMap((type) => this.#itemsOf(type));
    const isText = ({ flags }: ts.Type): boolean => Boolean(flags & (StringLike | NumberLike));
    if (items.length === 0 || part) return undefined;
    if (part === "") return items.every(isText) ? "one value" : undefined;
    if (items.every(({ symbol }) => /^(File|Blob)$/.test(symbol?.name))) return "file";
    return items.every(isText) ? "text" : undefined;
  }

  /** The fields that take only what neither text nor JSON can be. */
  unsendable(types = membersOf(this.input), depth = 0): { field: ts.Symbol; kind: Unsendable }[] {
    const fields = depth < 4 ? types.filter(isPlain).flatMap((type) => type.getProperties()) : [];
    return fields.flatMap((field) => {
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

  /** The types that a name's parts lead to, or the part that leads nowhere and the types before it. */
  #follow(parts: readonly string[]): { part?: string; types: readonly ts.Type[] } {
    const { checker } = this;
    let types = membersOf(this.input);
    for (const part of parts) {
      const below = types.flatMap((type) => {
        if (type.flags & (Any | Unknown)) return [type];
        const listed = checker.isArrayLikeType(type);
        const found = listed ? type.getNumberIndexType() : fieldType(checker, type, part);
        return found && !(found.flags & Never) ? membersOf(found) : [];
      });
      if (below.length === 0) return { part, types };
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

  /** The fields that must be sent. An unticked box or an empty list sends nothing, and is valid. */
  required(): string[] {
    const each = membersOf(this.input).map((type) => this.#required(type, this.output, ""));
    return each.reduce((common, names) => common.filter((name) => names.includes(name)));
  }

  #required(type: ts.Type, output: ts.Type | undefined, above: string): string[] {
    const { checker } = this;
    return type.getProperties().flatMap((property) => {
      const own = checker.getTypeOfSymbol(property);
      const after = output && fieldType(checker, output, property.name);
      const excused = [...membersOf(own), ...(after ? membersOf(after) : [])].some(
        (one) => one.flags & (Any | Undefined | Null | BooleanLike) || checker.isArrayLikeType(one),
      );
      // Its type does not show that a field falls back on a value.
      const caught = property.declarations?.some((one) =>
        /(\.catch|\bfallback)\([^]*\)$/.test(one.getText()),
      );
      if (property.flags & ts.SymbolFlags.Optional || excused || caught) return [];
      const name = above ? `${above}[${property.name}]` : property.name;
      return isPlain(own) && partsOf(name).length < 4 ? this.#required(own, after, name) : [name];
    });
  }
}

/** `rows[2][qty]` is `rows`, `2` and `qty`. */
export function partsOf(name: string): string[] {
  const match = /^([^[]+)((?:\[[^\]]*\])+)$/.exec(name);
  return match ? [match[1]!, ...match[2]!.slice(1, -1).split("][")] : [name];
}

/** An object of fields, and not a `File` or the like. */
function isPlain({ flags, symbol }: ts.Type): boolean {
  return (
    Boolean(flags & Structured) &&
    !(symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class))
  );
}

function fieldType(checker: ts.TypeChecker, type: ts.Type, name: string): ts.Type | undefined {
  if (!(type.flags & (Structured | Intersection | ts.TypeFlags.Union))) return undefined;
  const property = type.getProperty(name);
  if (property) return checker.getTypeOfSymbol(property);
  return type.getStringIndexType() ?? type.getNumberIndexType();
}

function namesOf(type: ts.Type): string[] {
  return type.flags & (Structured | Intersection)
    ? type.getProperties().map(({ name }) => name)
    : [];
}
