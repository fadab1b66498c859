import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { QframeError } from "../errors";
import type { FormState } from "./Form";
import type { Logger } from "../log/Logger";
import type { ParamTree } from "./ParamTree";
import { Shape } from "./Shape";
import { Shaper } from "./Shaper";

/** A request makes its logger only when asked for it. */
type HasLog = { readonly log: Logger };

const shapes = new WeakMap<object, Shape>();

/** Throws unless the value is a Standard Schema. */
export function checkSchema(schema: StandardSchemaV1): void {
  if (shapes.has(schema) || typeof schema?.["~standard"]?.validate === "function") return;
  throw new QframeError(
    "QF_BAD_SCHEMA",
    "readForm and readQuery take a Standard Schema, such as z.object({ … }) from zod.",
  );
}

/** The schema's input side as JSON Schema, if its validator offers that. */
function jsonSchemaOf(schema: StandardSchemaV1, request: HasLog | undefined): unknown {
  const { jsonSchema } = schema["~standard"] as Partial<StandardJSONSchemaV1.Props>;
  try {
    return jsonSchema?.input({
      target: "draft-2020-12",
      // How zod, valibot and ArkType are told to pass over a field that JSON Schema cannot describe.
      libraryOptions: {
        unrepresentable: "any",
        errorMode: "ignore",
        fallback: (context: { base: unknown }) => context.base,
      },
    });
  } catch (err) {
    request?.log.warn({ err }, "A form's schema gives no JSON Schema, so its fields stay text");
    return undefined;
  }
}

/** Shapes and validates what was sent, and puts the verdict in `form`. */
export async function validateForm(
  form: FormState,
  schema: StandardSchemaV1,
  sent: ParamTree,
  isJson: boolean,
  request?: HasLog,
): Promise<FormState> {
  let shape = shapes.get(schema);
  if (!shape) shapes.set(schema, (shape = Shape.of(jsonSchemaOf(schema, request))));
  sent.children?.delete("cmd");
  const shaper = new Shaper(isJson);
  const input = shaper.shape(sent, shape, true);

  const verdict = schema["~standard"].validate(input);
  const result = "then" in verdict ? await verdict : verdict;
  if (!result.issues) {
    form.valid = true;
    form.data = result.value;
    return form;
  }
  for (const { path = [], message } of result.issues) {
    const keys = path.map((item) => (typeof item === "object" ? item.key : item));
    form.addError(shaper.nameOf(input, keys), message);
  }
  return form;
}
