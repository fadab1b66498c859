import { createFiles, readTemplates } from "./templates";
import type { Workspace } from "./Workspace";

const stylesheet = '<link rel="stylesheet" href="<%= asset("/forms.css") %>">';
const accountNav = '<%- include("/account/nav") %>';

/** Puts the stylesheet and an entry of the menu into the layout, which is made if there is none. */
export function editLayout(workspace: Workspace, entry = accountNav): void {
  const { changes } = workspace;
  const file = workspace.fileOf("views/layout.ejs");
  if (!changes.has(file)) {
    const templates = readTemplates("layout");
    templates.set("public/layout.css", readTemplates("starter").get("public/site.css")!);
    createFiles(workspace, templates);
    changes.tell(`The new pages are shown in ${changes.labelOf(file)}, which you can change.`);
  }
  const insert = (line: string, place: string, marks: string[]): void => {
    const text = changes.read(file);
    const at = marks.map((mark) => text.indexOf(mark)).find((index) => index >= 0);
    if (at === undefined) return changes.tell(`Add this to your layout's ${place}:`, [line]);
    const indent = /(?<=^|\n)[ \t]*$/.exec(text.slice(0, at))?.[0];
    const deeper = text.startsWith("</", at) ? (indent?.includes("\t") ? "\t" : "  ") : "";
    const inserted = indent === undefined ? line : `${deeper}${line}\n${indent}`;
    changes.edit(file, text.slice(0, at) + inserted + text.slice(at));
  };
  if (!changes.read(file).includes("forms.css")) insert(stylesheet, "<head>", ["</head>"]);
  insert(entry, "menu", [accountNav, "</nav>"]);
  if (!/\bmessage\b/.test(changes.read(file))) {
    const line = '<% if (message) { %><p role="status"><%= message %></p><% } %>';
    changes.tell("If your layout does not show the request's message, add this to it:", [line]);
  }
}
