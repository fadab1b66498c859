import fc from "fast-check";
import { parseRoutes } from "../../framework/routing/parseRoutes";

const type = fc.constantFrom("int", "string", "mixed");

/** Few literals, so that routes overlap often. */
const section = fc.record({
  parts: fc.array(fc.oneof(fc.constantFrom("a", "b", "7", "é"), fc.record({ type })), {
    maxLength: 3,
  }),
  rest: fc.option(fc.array(type, { maxLength: 2 }), { freq: 2 }),
});

export type SectionPlan = typeof section extends fc.Arbitrary<infer T> ? T : never;

export const sections = fc.array(section, { minLength: 1, maxLength: 8 });

/** The routes of an ini file with these sections. The command of the first is C0, and so on. */
export function routesOf(plans: SectionPlan[], commands = plans.length) {
  const ini = plans.map(({ parts, rest }, index) => {
    const path = parts.map((part, i) => (typeof part === "string" ? part : `:p${i}`));
    const declared = [
      ...parts.flatMap((part, i) => (typeof part === "string" ? [] : `${part.type} p${i}`)),
      ...(rest ?? []).map((each, i) => `${each} p${parts.length + i}`),
    ];
    const pattern = [...path, ...(rest ? ["*"] : [])].join("/");
    return `[/${pattern}]\ncontroller = C${index % commands}\nparameters = ${declared}`;
  });
  const { routes, problems } = parseRoutes(Buffer.from(ini.join("\n")), "application.ini");
  expect(problems).toEqual([]);
  return routes;
}
