import { requiredOf, type Parameter, type Route } from "../../../routing/Route";

/** Stands for a computed part of an address. It comes through URL parsing unchanged. */
export const hole = "qf0hole";

export function parametersOf(routes: readonly Route[]): Parameter[] {
  return routes.flatMap((route) => [...requiredOf(route), ...route.optional]);
}

/** An address as a message shows it. */
export function withEllipsis(address: string): string {
  return address.replaceAll(hole, "…");
}

/** A value that the routes accept for this name. One that they do not declare stays a hole. */
export function sampleFor(name: string, routes: readonly Route[]): string {
  const parameter = parametersOf(routes).find((one) => one.name === name);
  return parameter ? sampleOf(parameter) : hole;
}

export function sampleOf(parameter: Parameter | undefined): string {
  return parameter?.type === "int" ? "1" : "x";
}

/** A path that the route matches. */
export function pathOf(route: Route): string {
  const segments = route.segments.map((one) => (typeof one === "string" ? one : sampleOf(one)));
  return `/${segments.map(encodeURIComponent).join("/")}`;
}

/** What a text with holes can be. */
export function patternOf(text: string): RegExp {
  return new RegExp(`^${text.replace(/\W/g, "\\$&").replaceAll(hole, ".*")}$`);
}

/** The required parameters that are not given, for the route that lacks the fewest. */
export function lackingParameters(
  routes: readonly Route[],
  has: (name: string) => boolean,
): { route: Route; names: string[] } | undefined {
  const each = routes.map((route) => ({
    route,
    names: requiredOf(route).flatMap(({ name }) => (has(name) ? [] : name)),
  }));
  const [best] = each.sort((a, b) => a.names.length - b.names.length);
  return best?.names.length ? best : undefined;
}
