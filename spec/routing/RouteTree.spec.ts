import fc from "fast-check";
import { RouteTree } from "../../framework/routing/RouteTree";
import { fuzz, fuzzTimeout } from "../support/fuzz";
import { routesOf, sections, type SectionPlan } from "./arbitraryRoutes";

const segments = ["a", "b", "7", "é", "x", "08", "9007199254740992", ""];

/** The rules as the manual gives them, with nothing of the product. */
function matches({ parts, rest }: SectionPlan, path: string[]) {
  const slots = [...parts, ...(rest ?? []).map((type) => ({ type }))];
  if (path.length < parts.length || (path.length > slots.length && rest?.length !== 0))
    return false;
  return path.slice(0, slots.length).every((segment, i) => {
    const slot = slots[i];
    if (typeof slot === "string") return slot === segment;
    const digits = /^[0-9]+$/.test(segment);
    if (slot.type === "int") return digits && BigInt(segment) < 2n ** 53n;
    return segment !== "" && (slot.type === "mixed" || !digits);
  });
}

test(
  "the tree finds the first route in file order that matches",
  () => {
    const paths = fc.array(fc.array(fc.constantFrom(...segments), { maxLength: 5 }), {
      minLength: 10,
    });
    fc.assert(
      fc.property(sections, paths, (plans, tried) => {
        const routes = routesOf(plans);
        const tree = new RouteTree();
        for (const route of routes) tree.add(route);
        expect(tried.map((path) => routes.indexOf(tree.find(path)!))).toEqual(
          tried.map((path) => plans.findIndex((plan) => matches(plan, path))),
        );
      }),
      fuzz,
    );
  },
  fuzzTimeout,
);

/** A path of every kind that a section takes. */
function pathsOf(plan: SectionPlan) {
  let level: string[][] = [[]];
  const all = [...level];
  for (let i = 0; i < plan.parts.length + (plan.rest ? plan.rest.length || 1 : 0); i++) {
    const part = plan.parts[i];
    const choices = typeof part === "string" ? [part] : ["x", "08", "9007199254740992", ""];
    all.push(...(level = level.flatMap((path) => choices.map((segment) => [...path, segment]))));
  }
  return all.filter((path) => matches(plan, path));
}

test(
  "a route is called hidden just if earlier ones take all its paths",
  () => {
    fc.assert(
      fc.property(sections, (plans) => {
        const tree = new RouteTree();
        for (const [index, route] of routesOf(plans).entries()) {
          const taken = (path: string[]) =>
            plans.slice(0, index).some((plan) => matches(plan, path));
          expect(tree.hiding(route) !== undefined).toBe(pathsOf(plans[index]).every(taken));
          tree.add(route);
        }
      }),
      fuzz,
    );
  },
  fuzzTimeout,
);
