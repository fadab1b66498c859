/** The first segments in application.ini. A page there could be hidden by a route. */
const routed = ["tasks", "health", "pages", "editor"];

/** What `varchar(255)` holds. */
const maxCharacters = 255;

/** A path as it is stored: `About/Team/` is `/about/team`. */
export function normalisePath(path: string): string {
  const segments = path.trim().toLowerCase().normalize().split("/");
  return `/${segments.filter((segment) => segment !== "").join("/")}`;
}

/** Why no page can have this normalised path, whatever other pages there are. */
export function faultOfPath(path: string): string | undefined {
  const [, first = ""] = path.split("/");
  if (first === "") return "The task list is at /. Use an address such as /news.";
  if (routed.includes(first)) return `The site itself uses /${first}. Choose another address.`;
  // Without a dot, it is not /index.php or a file in public/ either.
  if (/[^\p{L}\p{M}\p{N}/_-]/u.test(path))
    return "Use only letters, digits, - and _ between slashes.";
  if ([...path].length > maxCharacters) return `Use at most ${maxCharacters} characters.`;
  return undefined;
}

/** The paths above this one, from the top: `/a/b/c` has `/a` and `/a/b`. */
export function ancestorsOf(path: string): string[] {
  return [...path.matchAll(/(?!^)\//g)].map(({ index }) => path.slice(0, index));
}

export function isBelow(path: string, ancestor: string): boolean {
  return path.startsWith(`${ancestor}/`);
}
