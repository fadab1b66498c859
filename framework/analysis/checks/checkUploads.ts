import type { Remark } from "../Finding";
import type { Model } from "../Model";
import { siteKey } from "../source/siteKey";

/** A form has a file input, but would send only the file's name. */
export function* checkUploads({ pages }: Model): Iterable<Remark> {
  for (const { links } of pages) {
    const forms = links.flatMap(({ form }) => form ?? []);
    // The attribute and the input may hang on one condition, in a way that cannot be followed.
    const able = new Set(forms.filter((form) => form.multipart).map(({ site }) => siteKey(site)));
    for (const { site, fields } of forms) {
      if (able.has(siteKey(site)) || !fields.some(({ file }) => file)) continue;
      const message =
        'This form has a file input, but sends only the file\'s name. Add enctype="multipart/form-data".';
      yield { site, code: "missing-enctype", message };
    }
  }
}
