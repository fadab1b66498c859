import { provide, type RequestHelper } from "qframe";
import { EditorPassword } from "../facade/EditorPassword";

/** Finds that the visitor signed in with the password that the site has now. */
export const signedIn = provide(async (request) => {
  const { stamp } = request.getService(EditorPassword);
  if (stamp === undefined || (await request.getSession()).get("editor") !== stamp) return false;
  // Even a public page shows an editor more, and Back must not show that after signing out.
  request.setHeader("cache-control", "no-store");
  return true;
}, "signed-out");

/** Passes if the site has a password for editors. */
export function editorIsOn(request: RequestHelper): true | "editor-off" {
  return request.getService(EditorPassword).stamp === undefined ? "editor-off" : true;
}

/** Refuses a form whose editor was signed out while typing. A redirect would lose its fields. */
export async function keepText(request: RequestHelper): Promise<true | "signed-out-with-text"> {
  if (request.getMethod() !== "POST" || (await signedIn.find(request))) return true;
  const fields = Object.entries(request.getParams()).flatMap(([name, value]) =>
    typeof value === "string" ? [{ name, value }] : [],
  );
  request.saveVar("sent", { url: request.getUrl(), fields });
  return "signed-out-with-text";
}
