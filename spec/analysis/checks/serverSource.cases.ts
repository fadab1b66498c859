import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a PHP script": { publicFiles: { "contact.php": "<?php mail();" }, finds: ["server-source"] },
  "a copy of one": { publicFiles: { "db.INC.bak": "" }, finds: ["server-source"] },
  "a page about one": { publicFiles: { "contact.php.html": "" } },
};
