/** The database could not read or write tasks. The driver's error is the `cause`. */
export class TaskFacadeException extends Error {
  override name = "TaskFacadeException";
}
