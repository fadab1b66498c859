import { Command, type Guard } from "qframe";
import { editorIsOn, keepText, signedIn } from "./guards";

/** A command for editors only. A subclass cannot drop these guards. */
export abstract class EditorCommand extends Command {
  static override guards: Guard[] = [keepText, editorIsOn, signedIn];
}
