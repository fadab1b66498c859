const extensions =
  "php\\d?|phtml?|pht|inc|asp|as[cahmp]x(\\.cs|\\.vb)?|asa|cshtml|vbhtml|jsp[xf]?|cf[mc]|cgi|fcgi";
/** What editors and people add to the name of a copy. */
const copies = "~|#|[._-](bak|backup|old|orig|save|swp|tmp|dist|copy|\\d+)";
const pattern = new RegExp(`(\\.(${extensions})|(^|[/\\\\])web\\.config)(${copies})*$`, "i");
/** Whatever stands in this folder is a program, in any language. */
const scriptFolder = /(^|[/\\])cgi-bin[/\\]/i;

/**
 * Whether another web server would have run this file and not sent it, as with `contact.php`. Such
 * a file may hold passwords, so the public folder does not serve it. The path starts at that folder.
 */
export function isServerSource(path: string): boolean {
  return pattern.test(path) || scriptFolder.test(path);
}
