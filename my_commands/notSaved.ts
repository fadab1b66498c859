import type { Form, RequestHelper } from "qframe";

/** Logs why a save failed, and says so on the form, which still holds what was typed. */
export function notSaved(request: RequestHelper, form: Form<unknown>, err: unknown): "not-saved" {
  request.log.error({ err }, "A form was not saved");
  form.addError("", "The database did not take this. Your text is still here: try again shortly.");
  return "not-saved";
}
