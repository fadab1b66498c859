import type { Problem, Site } from "../errors";
import type { Guard } from "./rulesOf";
import { emptyScan, hasDoExecute, scanPackage, type Scan } from "./scanPackage";

/** One call of `guardPackage`. */
export interface PackageGuards {
  /** As the app wrote it. */
  readonly folder: string;
  readonly guards: readonly Guard[];
  readonly site: () => Site | undefined;
}

/** A guarded folder, with the command classes that come from it. */
export interface GuardedPackage extends PackageGuards {
  readonly path: string;
  /** Also base classes, and commands that only other commands run. */
  readonly classes: ReadonlySet<object>;
}

/** Finds the classes of a guarded folder. Its problems go to `packages`, the scan of the app's packages. */
export async function scanGuardedPackage(
  call: PackageGuards,
  path: string,
  packages: Scan,
): Promise<GuardedPackage> {
  const { folder, guards, site } = call;
  const own = emptyScan();
  await scanPackage(path, site, own);
  // A module here may just re-export a class whose own file is elsewhere. That one is not guarded.
  const classes = [...own.exported].filter(
    (each) => own.namedAfterFile.has(each) || !packages.namedAfterFile.has(each),
  );

  const isNew = ({ site }: Problem): boolean =>
    !packages.problems.some(
      (known) => site && known.site?.file === site.file && known.site.line === site.line,
    );
  packages.problems.push(...own.problems.filter(isNew));
  const report = (message: string): void =>
    void packages.problems.push({ code: "QF_BAD_COMMAND", message, site: site() });
  if (own.problems.length === 0 && !classes.some(hasDoExecute)) {
    report(`guardPackage("${folder}") guards nothing: there is no command in ${path}.`);
  }
  const areGuards = Array.isArray(guards) && guards.every((guard) => typeof guard === "function");
  if (!areGuards) report(`guardPackage("${folder}") takes a list of guards, such as [admin].`);
  return { ...call, guards: areGuards ? guards : [], path, classes: new Set(classes) };
}

/** Whether a command comes from the package, or extends a class that does. */
export function covers({ classes }: GuardedPackage, command: object): boolean {
  for (let each: object | null = command; each; each = Object.getPrototypeOf(each)) {
    if (classes.has(each)) return true;
  }
  return false;
}
