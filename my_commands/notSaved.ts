import { Command, type RequestHelper, type Status } from "qframe";
import { constraintOf } from "qframe/database";
import { withRevision, type EditConflict } from "../facade/revisions";

/** What `requireForm` resolves to. */
interface SentForm {
  data: Record<string, unknown>;
  addError(field: string, text: string): void;
}

/** Says why a save failed on the form, which still holds what was typed. */
export function notSaved(request: RequestHelper, form: SentForm, err: unknown): Status {
  // An adopted table may have rules of its own, and trying again would not help against those.
  const broken = constraintOf((err as Error).cause ?? err);
  if (broken) {
    const field = broken.columns.find((column) => column in form.data) ?? "";
    const isTaken = broken.kind === "unique";
    form.addError(field, isTaken ? "This is taken already." : "The database does not allow this.");
    return Command.CMD_ERROR;
  }
  request.log.error({ err }, "A form was not saved");
  form.addError("", "The database did not take this. Your text is still here: try again shortly.");
  return "not-saved";
}

/** Shows somebody else's edit beside what was typed, at each field where the two differ. */
export function showConflict(
  request: RequestHelper,
  form: SentForm,
  { theirs }: EditConflict,
): "conflict" {
  const differences = Object.entries(theirs).filter(([name, value]) => value !== form.data[name]);
  // The visitor has then seen the newer revision, so this form may replace it.
  const { revision } = withRevision(theirs);
  const texts = new Map(differences.map(([name, value]) => [name, String(value)]));
  request.saveVar("conflict", { revision, theirs: texts });
  form.addError(
    "",
    "Someone changed this while you were editing it, so your changes are not saved yet. " +
      "Copy what you want to keep of their version into yours.",
  );
  return "conflict";
}
