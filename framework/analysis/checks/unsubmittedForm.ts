import { effectsOf } from "../domain/effects";
import { schemaOf } from "../libraries/Schema";
import { deliveriesOf, type Delivery } from "../summaries/deliveries";
import type { Rule } from "./Rule";

/** `readForm` stands in code that another command runs, where a form is never submitted. */
export const unsubmittedForm: Rule = {
  code: "unsubmitted-form",
  severity: "warning",
  *check(app) {
    const posts = new Map<string, Delivery[]>();
    for (const delivery of deliveriesOf(app).filter(({ link }) => link.method !== "GET")) {
      if (!posts.has(delivery.command.name)) posts.set(delivery.command.name, []);
      posts.get(delivery.command.name)!.push(delivery);
    }
    for (const outer of app.commands.values()) {
      for (const { inner, source, schema, node } of outer.isReachable
        ? effectsOf("schema", outer.effects)
        : []) {
        if (inner === undefined || source !== "body") continue;
        const own = schemaOf(schema, app.program);
        const isSentToOuter = posts
          .get(outer.name)
          ?.some(({ fields, schemas = [] }) =>
            fields.some(({ name }) => own?.has(name) && !schemas.some((one) => one.has(name))),
          );
        // A command may show its form inside other pages, and have it sent to itself.
        const hasOwnAddress = posts.has(inner) || app.wiring.router.routesOf(inner).length > 0;
        if (hasOwnAddress && !isSentToOuter) continue;
        const message = `This form is never submitted when ${outer.name} runs it: only the command that the request asked for gets a form. Read it in ${outer.name}, or send the form to ${inner}.`;
        yield { at: node, message };
      }
    }
  },
};
