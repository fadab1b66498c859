import { startOfFile } from "../program/sites";
import type { Rule } from "./Rule";

/** The public folder holds a script that another web server would have run, such as `contact.php`. */
export const serverSource: Rule = {
  code: "server-source",
  severity: "warning",
  *check({ publicFiles }) {
    for (const file of publicFiles.serverSources) {
      const message =
        "qframe neither runs nor sends this file, but a proxy that serves the folder would show " +
        "its source. Move it out, and add a route if its address must stay.";
      yield { at: startOfFile(file), message };
    }
  },
};
