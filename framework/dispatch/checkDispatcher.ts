import type { CommandTable } from "../command/CommandTable";
import type { Problem, Site } from "../errors";
import { errorViewOf } from "../rules/errorViews";
import { isStatus, notAStatus, type Status } from "../rules/Status";
import type { CommandName } from "../routing/CommandName";
import type { Template } from "../view/Template";
import { ViewError } from "../view/ViewError";
import type { ViewFolder } from "../view/ViewFolder";
import type { Conditions } from "./Conditions";
import type { Dispatcher } from "./Dispatcher";
import { notATarget, openTarget } from "./targets/openTarget";

type Where = () => Site | undefined;

interface Parts {
  readonly dispatcher: Dispatcher;
  readonly conditions: Conditions | undefined;
  readonly commands: CommandTable;
  readonly views: ViewFolder;
  readonly languages: readonly string[];
}

/** Checks every condition and target, and compiles each view that they lead to. */
export function checkDispatcher({
  dispatcher,
  conditions,
  commands,
  views,
  languages,
}: Parts): Problem[] {
  const problems: Problem[] = [];
  const served = languages.length > 0 ? languages : ["en"];
  const compiled = new Set<string>();
  const broken = new Set<string>();

  /**
   * Compiles a view and its includes, and returns whether it exists. A missing include may never be
   * reached, so it does not stop the start, and is left to `qframe check`.
   */
  function compile(name: string, language: string, from?: Template): boolean {
    let template: Template | undefined;
    try {
      template = views.find(name, language, from);
    } catch (error) {
      if (!(error instanceof ViewError)) throw error;
      const { code, reason, site } = error;
      if (!broken.has(site.file)) problems.push({ code, message: reason, site });
      broken.add(site.file);
      return true;
    }
    if (template && !compiled.has(`${language} ${template.file}`)) {
      compiled.add(`${language} ${template.file}`);
      for (const partial of template.partials) compile(partial, language, template);
    }
    return template !== undefined;
  }

  function checkView(name: string, site: Where): void {
    const lacking = served.filter((language) => !compile(name, language));
    if (lacking.length === 0) return;
    const some = lacking.length < served.length ? ` It is needed for ${lacking.join(", ")}.` : "";
    const message = views.explainMissing(name) + some;
    problems.push({
      code: "QF_MISSING_VIEW",
      message,
      site: site(),
      ...views.remedyForMissing(name),
    });
  }

  function checkTarget(given: unknown, site: Where): void {
    const target = openTarget(given);
    if (!target) {
      problems.push({ code: "QF_BAD_CONDITION", message: `This ${notATarget}`, site: site() });
      return;
    }
    for (const { name } of target.views) checkView(name, site);
    problems.push(...(target.check?.({ commands, site }) ?? []));
  }

  function checkCommandAndStatus(
    command: CommandName,
    status: Status | undefined,
    site: Where,
  ): void {
    if (command !== "*") problems.push(...commands.check(command, site));
    if (status === undefined || isStatus(status)) return;
    const message = `The condition is for ${notAStatus(status)}`;
    problems.push({ code: "QF_BAD_CONDITION", message, site: site() });
  }

  const checked = new Set<unknown>();
  for (const { command, status, target, site } of conditions?.all ?? []) {
    checkCommandAndStatus(command, status, site);
    checkTarget(target, site);
    checked.add(target);
  }
  for (const { entries, target, site } of conditions?.stack ?? []) {
    if (entries.length === 0) {
      const message = "A stack condition without a command would match every request.";
      problems.push({ code: "QF_BAD_CONDITION", message, site: site() });
    }
    for (const [command, status] of entries) {
      // A command that only other commands run need not be in the factory.
      checkCommandAndStatus(typeof command === "function" ? "*" : command, status, site);
    }
    checkTarget(target, site);
    checked.add(target);
  }
  for (const target of new Set(dispatcher.getTargets())) {
    if (!checked.has(target)) checkTarget(target, () => undefined);
  }
  for (const name of views.list()) {
    const page = errorViewOf(name);
    if (page) for (const language of served) compile(page, language);
  }
  return problems;
}
