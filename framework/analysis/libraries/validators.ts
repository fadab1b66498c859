// What zod and valibot do that the types of a Standard Schema do not show.
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { namePathOf, methodCalledBy, nodesIn } from "../program/syntax";

function typeArgumentsOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  return "target" in type ? checker.getTypeArguments(type as ts.TypeReference) : [];
}

function nameOf(type: ts.Type | undefined): string | undefined {
  return (type?.aliasSymbol ?? type?.symbol)?.name;
}

/** Whether an object schema refuses keys that it does not list. */
export function isStrict(schema: ts.Type, checker: ts.TypeChecker): boolean {
  const [, config] = typeArgumentsOf(schema, checker);
  return nameOf(schema) === "StrictObjectSchema" || nameOf(config) === "$strict";
}

/** Whether qframe can tell what a schema takes, and so turns text into numbers and booleans for it. */
export function isShaped(schema: ts.Type, checker: ts.TypeChecker): boolean {
  // Only zod 3 is known to have no JSON Schema. Any other type may just be declared too widely.
  if (!schema.getProperty("_parseSync")) return true;
  const standard = schema.getProperty("~standard");
  return Boolean(standard && checker.getTypeOfSymbol(standard).getProperty("jsonSchema"));
}

/** Whether a field is declared with `z.preprocess`. */
export function isPreprocessed(field: ts.Declaration, checker: ts.TypeChecker): boolean {
  const type = checker.getTypeAtLocation(field);
  const [first] = typeArgumentsOf(type, checker);
  return (
    nameOf(type) === "ZodPreprocess" ||
    (nameOf(type) === "ZodPipe" && nameOf(first) === "ZodTransform")
  );
}

/** Whether a field is declared with zod's `catch` or valibot's `fallback`. */
export function fallsBack(field: ts.Declaration): boolean {
  return nodesIn(field, ts.isCallExpression).some((call) => {
    const name = methodCalledBy(call) ?? namePathOf(call.expression)?.at(-1);
    return name === "catch" || name === "fallback";
  });
}

/** Whether an object's fields are written with a spread whose keys its type does not list. */
export function hasComputedFields(object: ts.Type, checker: ts.TypeChecker): boolean {
  return object
    .getProperties()
    .flatMap(({ declarations = [] }) => declarations.map(({ parent }) => parent))
    .filter(ts.isObjectLiteralExpression)
    .flatMap(({ properties }) => properties.filter(ts.isSpreadAssignment))
    .some(({ expression }) => {
      const spread = checker.getTypeAtLocation(expression);
      return spread.getProperties().length === 0 || spread.getStringIndexType();
    });
}

/**
 * Whether a field converts what it is sent, itself or through a declaration of the app's. Such a
 * validator may declare its output as its input, as zod 3 does.
 */
export function converts(field: ts.Node, app: AppProgram): boolean {
  const declarations = new Set([field]);
  for (const declaration of declarations) {
    for (const name of nodesIn(declaration, ts.isIdentifier)) {
      if (name.text === "coerce" || name.text === "preprocess") return true;
      const symbol = app.symbolOf(name);
      const named = symbol && app.resolveAlias(symbol).valueDeclaration;
      if (named && app.ownerOf(named) === "app") declarations.add(named);
    }
  }
  return false;
}
