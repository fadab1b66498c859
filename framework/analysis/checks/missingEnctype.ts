import { siteKey } from "../program/sites";
import type { Rule } from "./Rule";
import { arrivalsOf, isNeverServed } from "./common/links";

/** A form has a file input, but would send only the file's name. */
export const missingEnctype: Rule = {
  code: "missing-enctype",
  severity: "error",
  *check(app) {
    const sent = new Set(arrivalsOf(app).map(({ link }) => link?.form));
    for (const page of app.pages) {
      const forms = page.links.flatMap(({ form }) => form ?? []);
      // The attribute and the input may hang on one condition, in a way that cannot be followed.
      const multipart = new Set(
        forms.filter((form) => form.mayBeMultipart).map(({ site }) => siteKey(site)),
      );
      // A form that arrives nowhere is sent by a script or to another site, or has been reported.
      for (const { site, fields } of forms.filter((form) => sent.has(form))) {
        if (multipart.has(siteKey(site)) || !fields.some(({ isFile }) => isFile)) continue;
        const message = `This form has a file input, but sends only the file's name. Add enctype="multipart/form-data".`;
        yield { at: site, message, isHarmless: isNeverServed(page, app) };
      }
    }
  },
};
