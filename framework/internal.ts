/**
 * The key under which a public class shows the framework what it hides from apps. No entry point
 * exports it, and members that are marked as internal are left out of the published types.
 */
export const internal = Symbol("qframe internal");
