import type { ApplicationResources } from "../controller/ApplicationResources";
import { buildModel, type AppPlace } from "./buildModel";
import { checkCommands } from "./checks/checkCommands";
import { checkDemands } from "./checks/checkDemands";
import { checkEscaping } from "./checks/checkEscaping";
import { checkFormNames } from "./checks/checkFormNames";
import { checkJson } from "./checks/checkJson";
import { checkForms } from "./checks/checkForms";
import { checkLinks } from "./checks/checkLinks";
import { checkMethods } from "./checks/checkMethods";
import { checkPrinted } from "./checks/checkPrinted";
import { checkPromises } from "./checks/checkPromises";
import { checkRedirects } from "./checks/checkRedirects";
import { checkSavedNames } from "./checks/checkSavedNames";
import { checkSchemas } from "./checks/checkSchemas";
import { checkServices } from "./checks/checkServices";
import { checkStatuses } from "./checks/checkStatuses";
import { checkStrays } from "./checks/checkStrays";
import { checkTypes } from "./checks/checkTypes";
import { checkUploads } from "./checks/checkUploads";
import { checkUrlValues } from "./checks/checkUrlValues";
import { checkVariables } from "./checks/checkVariables";
import { checkViews } from "./checks/checkViews";
import { checkWiring } from "./checks/checkWiring";
import { noteGaps } from "./checks/noteGaps";
import { noteUntyped } from "./checks/noteUntyped";
import { collectFindings } from "./collectFindings";
import type { Finding } from "./Finding";

const checks = [
  checkWiring,
  checkCommands,
  checkSavedNames,
  checkDemands,
  checkServices,
  checkStatuses,
  checkRedirects,
  checkViews,
  checkVariables,
  checkTypes,
  checkPrinted,
  checkPromises,
  checkUrlValues,
  checkEscaping,
  checkLinks,
  checkMethods,
  checkForms,
  checkFormNames,
  checkSchemas,
  checkUploads,
  checkStrays,
  checkJson,
  noteUntyped,
  noteGaps,
];

/** Finds what is broken in an app, without serving it. It calls `init()`, and never `open()`. */
export async function checkApp(
  resources: ApplicationResources,
  place: AppPlace,
): Promise<Finding[]> {
  const model = await buildModel(resources, place);
  return collectFindings(
    checks.flatMap((check) => [...check(model)]),
    model.wiring.root,
  );
}
