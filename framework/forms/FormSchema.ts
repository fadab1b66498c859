import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { QframeError } from "../errors";
import type { Logger } from "../log/Logger";
import { ParamTree } from "./ParamTree";
import { Shape } from "./Shape";
import { Shaper } from "./Shaper";
import { annotateValibot, describeValibot, type ValibotPart } from "./validators/valibot";
import { wrapPreprocesses } from "./validators/wrapPreprocesses";
import { annotateZod, describeZodMini, isZod, validateZod, type ZodSchema } from "./validators/zod";

/** The request is passed in place of its logger, which is made only when it is first read. */
export interface HasLog {
  readonly log: Logger;
}

const examined = new WeakMap<object, FormSchema>();

/** Throws unless the value is a Standard Schema. */
export function checkSchema(schema: StandardSchemaV1): void {
  if (examined.has(schema) || typeof schema?.["~standard"]?.validate === "function") return;
  throw new QframeError(
    "QF_BAD_SCHEMA",
    "requireForm, readForm and readQuery take a Standard Schema, such as z.object({ … }) from zod.",
  );
}

/** An app's schema, with what was learnt by examining it once. */
export class FormSchema {
  readonly shape: Shape;
  readonly #schema: StandardSchemaV1;
  readonly #converter: StandardJSONSchemaV1.Converter | undefined;
  #hasPreprocess = false;
  /** The copies of a schema that has a preprocess, by whether they are for JSON. */
  readonly #wrapped = new Map<boolean, StandardSchemaV1>();

  static of(schema: StandardSchemaV1, request?: HasLog): FormSchema {
    let known = examined.get(schema);
    if (!known) examined.set(schema, (known = new FormSchema(schema, request)));
    return known;
  }

  private constructor(schema: StandardSchemaV1, request: HasLog | undefined) {
    this.#schema = schema;
    this.#converter = (schema["~standard"] as Partial<StandardJSONSchemaV1.Props>).jsonSchema;
    try {
      this.shape = Shape.of(this.#describe());
    } catch (err) {
      request?.log.warn({ err }, "A form's schema gives no JSON Schema, so its fields stay text");
      this.shape = Shape.unknown;
    }
  }

  newShaper(isJson: boolean): Shaper {
    return new Shaper(isJson, this.#converter === undefined);
  }

  /** @param withInputs Whether each issue should hold the value that was refused. */
  validate(
    input: unknown,
    isJson: boolean,
    withInputs: boolean,
  ): ReturnType<StandardSchemaV1.Props["validate"]> {
    const schema = this.#hasPreprocess ? this.#withShapedPreprocesses(isJson) : this.#schema;
    if (withInputs && isZod(schema) && schema.safeParseAsync) return validateZod(schema, input);
    return schema["~standard"].validate(input);
  }

  #withShapedPreprocesses(isJson: boolean): StandardSchemaV1 {
    if (!this.#wrapped.has(isJson)) {
      const copy = wrapPreprocesses(this.#schema as unknown as ZodSchema, (inner, value) => {
        const behind = FormSchema.of(inner as unknown as StandardSchemaV1);
        const node = value === undefined ? undefined : ParamTree.ofJson(value);
        return behind.newShaper(isJson).shape(node, behind.shape, !inner._zod.optin);
      });
      this.#wrapped.set(isJson, copy as unknown as StandardSchemaV1);
    }
    return this.#wrapped.get(isJson)!;
  }

  /** The schema's input side as JSON Schema, if that can be had. */
  #describe(): unknown {
    const schema = this.#schema;
    // Each validator is told to go on past a field that JSON Schema cannot describe.
    const zod = {
      unrepresentable: "any",
      override: (part: Parameters<typeof annotateZod>[0]) => {
        annotateZod(part);
        this.#hasPreprocess ||= "x-preprocess" in part.jsonSchema;
      },
    };
    const others = {
      unrepresentable: "any",
      errorMode: "ignore",
      overrideSchema: annotateValibot,
      fallback: (context: { base: unknown }) => context.base,
    };
    if (this.#converter) {
      const libraryOptions = isZod(schema) ? zod : others;
      return this.#converter.input({ target: "draft-2020-12", libraryOptions });
    }
    if (isZod(schema)) return describeZodMini(schema, zod);
    const isValibot = schema["~standard"].vendor === "valibot";
    return isValibot ? describeValibot(schema as unknown as ValibotPart) : undefined;
  }
}
