/** The guard that always passes. It says that a command is public on purpose, and lifts no other guard. */
export function anyone(): true {
  return true;
}
