import type { RequestHelper } from "qframe";
import { EditorPassword } from "../../facade/EditorPassword";

/** Passes if the site has a password for editors. */
export function editorIsOn(request: RequestHelper): true | "editor-off" {
  return request.getService(EditorPassword).stamp === undefined ? "editor-off" : true;
}

/** Passes for an editor. */
export async function signedIn(request: RequestHelper): Promise<true | "signed-out"> {
  return (await isSignedIn(request)) ? true : "signed-out";
}

/** Refuses a form whose editor was signed out while typing. A redirect would lose its fields. */
export async function keepText(request: RequestHelper): Promise<true | "signed-out-with-text"> {
  if (request.getMethod() !== "POST" || (await isSignedIn(request))) return true;
  const fields = Object.entries(request.getParams()).flatMap(([name, value]) =>
    typeof value === "string" ? [{ name, value }] : [],
  );
  request.saveVar("sent", { url: request.getUrl(), fields });
  return "signed-out-with-text";
}

/** Whether the visitor signed in with the password that the site has now. */
export async function isSignedIn(request: RequestHelper): Promise<boolean> {
  const { stamp } = request.getService(EditorPassword);
  return stamp !== undefined && (await request.getSession()).get("editor") === stamp;
}
