import type { CommandTable } from "../command/CommandTable";
import type { Problem, Site } from "../errors";
import { isReservedName } from "../request/RequestHelper";
import { isStatus, notAStatus, type Status } from "../rules/Status";
import type { CommandName } from "../routing/CommandName";
import type { Template } from "../view/Template";
import { ViewError } from "../view/ViewError";
import type { ViewFolder } from "../view/ViewFolder";
import type { Conditions } from "./Conditions";
import type { Dispatcher } from "./Dispatcher";
import { isTarget, notATarget } from "./targets";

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
  const tongues = languages.length > 0 ? languages : ["en"];
  const compiled = new Set<string>();
  const broken = new Set<string>();

  /** Whether the view exists. An include that does not may never run, so that is left to `check`. */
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

  function checkTarget(target: unknown, site: Where): void {
    if (!isTarget(target)) {
      problems.push({ code: "QF_BAD_CONDITION", message: `This ${notATarget}`, site: site() });
    } else if (typeof target === "string" || target.kind === "view") {
      const name = typeof target === "string" ? target : target.name;
      const lacking = tongues.filter((language) => !compile(name, language));
      if (lacking.length === 0) return;
      const some =
        lacking.length < tongues.length ? ` It is needed for ${lacking.join(", ")}.` : "";
      problems.push({
        code: "QF_MISSING_VIEW",
        message: views.explainMissing(name) + some,
        site: site(),
      });
    } else if (target.kind === "json") {
      for (const name of target.names.filter(isReservedName)) {
        const message = `json() cannot send "${name}", which only views have. Save it under another name.`;
        problems.push({ code: "QF_BAD_CONDITION", message, site: site() });
      }
    } else if (target.kind === "redirect") problems.push(...commands.check(target.command, site));
  }

  function checkCause(command: CommandName, status: Status | undefined, site: Where): void {
    if (command !== "*") problems.push(...commands.check(command, site));
    if (status === undefined || isStatus(status)) return;
    const message = `The condition is for ${notAStatus(status)}`;
    problems.push({ code: "QF_BAD_CONDITION", message, site: site() });
  }

  const sited = new Set<unknown>();
  for (const { command, status, target, site } of conditions?.all ?? []) {
    checkCause(command, status, site);
    checkTarget(target, site);
    sited.add(target);
  }
  for (const { entries, target, site } of conditions?.stack ?? []) {
    if (entries.length === 0) {
      const message = "A stack condition without a command would match every request.";
      problems.push({ code: "QF_BAD_CONDITION", message, site: site() });
    }
    for (const [command, status] of entries) {
      // A command that only other commands run need not be in the factory.
      checkCause(typeof command === "function" ? "*" : command, status, site);
    }
    checkTarget(target, site);
    sited.add(target);
  }
  for (const target of new Set(dispatcher.getTargets())) {
    if (!sited.has(target)) checkTarget(target, () => undefined);
  }
  for (const name of views.list()) {
    const page = /^errors\/\d{3}(?=\.|$)/.exec(name)?.[0];
    if (page) for (const language of tongues) compile(page, language);
  }
  return problems;
}
