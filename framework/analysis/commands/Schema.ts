import { ts } from "ts-morph";
import { membersOf, trailOf } from "../source/typeOf";
import { isComputed } from "../views/readLinks";
import type { Sources, Value } from "../walk/Value";

const {
  Any,
  Unknown,
  Undefined,
  Null,
  Never,
  BooleanLike,
  Object: Structured,
  Intersection,
} = ts.TypeFlags;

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

  /** Nothing if it has the field. Otherwise the part that it lacks, and what it has in its place. */
  lacks(name: string): { part: string; known: string[] } | undefined {
    const { checker } = this;
    let types = membersOf(this.input);
    for (const part of partsOf(name)) {
      if (types.some(({ flags }) => flags & (Any | Unknown))) return undefined;
      const below = types.flatMap((type) => {
        const listed = checker.isArrayLikeType(type);
        const found = listed ? type.getNumberIndexType() : fieldType(checker, type, part);
        return found && !(found.flags & Never) ? membersOf(found) : [];
      });
      if (isComputed(part) || part === "") {
        if (below.length === 0) return undefined;
      } else if (below.length === 0) return { part, known: types.flatMap(namesOf) };
      types = below;
    }
    return undefined;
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
      if (property.flags & ts.SymbolFlags.Optional || excused) return [];
      const name = above ? `${above}[${property.name}]` : property.name;
      const plain =
        own.flags & Structured &&
        !(own.symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class));
      return plain && partsOf(name).length < 4 ? this.#required(own, after, name) : [name];
    });
  }
}

/** `rows[2][qty]` is `rows`, `2` and `qty`. */
export function partsOf(name: string): string[] {
  const match = /^([^[]+)((?:\[[^\]]*\])+)$/.exec(name);
  return match ? [match[1]!, ...match[2]!.slice(1, -1).split("][")] : [name];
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
