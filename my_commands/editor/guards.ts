import type { RequestHelper } from "qframe";
import { EditorPassword } from "../../facade/EditorPassword";

/** Passes if the site has a password for editors. */
export function editorIsOn(request: RequestHelper): true | "editor-off" {
  return request.getService(EditorPassword).stamp === undefined ? "editor-off" : true;
}

/** Passes if the visitor signed in with the password that the site has now. */
export async function signedIn(request: RequestHelper): Promise<true | "signed-out"> {
  return (await isSignedIn(request)) ? true : "signed-out";
}

export async function isSignedIn(request: RequestHelper): Promise<boolean> {
  const { stamp } = request.getService(EditorPassword);
  return stamp !== undefined && (await request.getSession()).get("editor") === stamp;
}
