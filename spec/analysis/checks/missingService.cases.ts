import type { Case } from "../cases";

export const files = { "services.ts": "export class Mailer {} export class Store {}" };
export const imports = 'import { Mailer, Store } from "./services";';
export const init =
  " for (const Service of [Mailer, Store]) this.addService(Service, new Service());";

export const cases: Record<string, Case> = {
  "one that nobody adds": {
    above: "class Clock {}",
    run: "request.getService(Clock); return OK;",
    finds: ["missing-service"],
  },
  "those that a loop adds": {
    above: 'import { Mailer, Store } from "../services";',
    run: "request.getService(Mailer); request.getService(Store); return OK;",
  },
};
