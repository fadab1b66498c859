import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, relative, sep } from "node:path";
import { Project, type SourceFile } from "ts-morph";
import { wire, type Wiring } from "../controller/wire";
import type { App } from "./findApp";
import {
  appClassIn,
  bodyOf,
  dispatcherOf,
  lastConditionIn,
  packageOf,
} from "./generators/appSyntax";
import { refusal } from "./generators/refusal";
import { loadApp } from "./loadApp";
import { paint } from "./paint";

/** Writes a command and its view, and adds their condition to the app. It overwrites nothing. */
export async function make(app: App, options: { name: string }): Promise<number> {
  const name = classNameOf(options.name);
  // An app that names this command before it exists has a problem, which this is about to mend.
  const wiring = await wire(await loadApp(app), { root: app.root });
  const twin = wiring.commands.get(name);
  if (twin) throw refusal(`The command ${twin.name} exists already.`);

  const source = new Project({ compilerOptions: { allowJs: true } }).addSourceFileAtPath(app.file);
  const words = name.split(/_|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u);
  const view = words.join("-").toLowerCase();
  const title = name[0] + words.join(" ").toLowerCase().slice(1);
  const files = [
    [
      join(packageOf(source, wiring), name + extname(app.file)),
      commandText(name, title, source, wiring),
    ],
    [join(wiring.views.folder, `${view}.ejs`), viewText(wiring)],
  ] as const;
  const label = (file: string): string => relative(app.root, file).replaceAll(sep, "/");
  const taken = files.find(([file]) => existsSync(file));
  if (taken) throw refusal(`${label(taken[0])} exists already.`);

  const condition = `addCondition("${name}", "${view}")`;
  const edited = wiring.conditions && withCondition(source, condition);
  const lines = files.map(([file, text]) => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: "wx" });
    return `  ${paint("green", "wrote")}   ${label(file)}`;
  });
  if (edited) {
    // ts-morph's text has no byte-order mark.
    const mark = readFileSync(app.file, "utf8").startsWith("\uFEFF") ? "\uFEFF" : "";
    writeFileSync(app.file, mark + edited);
    lines.push(`  ${paint("green", "added")}   ${condition} to ${basename(app.file)}`);
  } else lines.push(`\nLet your dispatcher answer it with that view, as ${condition} would.`);
  lines.push(`\nIt answers at ${wiring.settings.basePath}/?cmd=${name}`);
  if (wiring.settings.requireGuards)
    lines.push("It is public until you replace its guard, anyone.");
  process.stdout.write(`${lines.join("\n")}\n`);
  return 0;
}

/** `show-report` and `showReport` mean `ShowReport`. */
function classNameOf(typed: string): string {
  const name = typed.trim().replace(/(?:^|[-_ ]+)(.)/gu, (_, first: string) => first.toUpperCase());
  if (!/^\p{L}[\p{L}\d]*$/u.test(name)) {
    throw refusal(`"${typed}" cannot name a class. Use letters and digits, as in ShowReport.`);
  }
  if (/^(Command|RequestHelper|Status|Object|Promise)$/.test(name)) {
    throw refusal(`A command's file needs the name ${name}. Try Show${name}.`);
  }
  return name;
}

/** The app's text with a line after the last condition of `init()`, or at its end. */
function withCondition(source: SourceFile, condition: string): string | undefined {
  const owner = appClassIn(source);
  const body = bodyOf(owner, "init");
  if (!owner || !body) return undefined;
  const model = lastConditionIn(body);
  const receiver = dispatcherOf(owner, body);
  const before = model?.getParent() ?? body.getStatements().at(-1);
  if (receiver === undefined || !before) return undefined;

  const text = source.getFullText();
  const indent = /^[ \t]*/.exec(text.slice(before.getStartLinePos()))![0];
  const comment = before.getTrailingCommentRanges().at(-1);
  const quoted = model?.getText().includes("'") ? condition.replaceAll('"', "'") : condition;
  const line = `${receiver}.${quoted}${before.getText().endsWith(";") ? ";" : ""}`;
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const end = comment?.getEnd() ?? before.getEnd();
  return text.slice(0, end) + newline + indent + line + text.slice(end);
}

/** A command in the language and the kind of module that the app's own file has. */
function commandText(name: string, title: string, app: SourceFile, wiring: Wiring): string {
  const typed = app.getExtension().endsWith("ts");
  const esm = typed || app.getImportDeclarations().length > 0;
  const { requireGuards } = wiring.settings;
  const imports = [
    ...(requireGuards ? ["anyone", "Command"] : ["Command"]),
    ...(typed && requireGuards ? ["type Guard"] : []),
    ...(typed ? ["type RequestHelper", "type Status"] : []),
  ].join(", ");
  const guards = typed ? "static override guards: Guard[]" : "static guards";
  const method = typed
    ? "protected doExecute(request: RequestHelper): Status"
    : "doExecute(request)";
  return `${esm ? `import { ${imports} } from "qframe"` : `const { ${imports} } = require("qframe")`};

${esm ? "export " : ""}class ${name} extends Command {
  ${requireGuards ? `${guards} = [anyone];\n\n  ` : ""}${typed ? "" : '/** @param {import("qframe").RequestHelper} request */\n  '}${method} {
    request.saveVar("heading", "${title}");
    return Command.CMD_SUCCESS;
  }
}
${esm ? "" : `\nmodule.exports = { ${name} };\n`}`;
}

function viewText({ views }: Wiring): string {
  const layout = views.list().includes("layout");
  return `${layout ? '<% layout("/layout", { title: heading }) -%>\n' : ""}<h1><%= heading %></h1>\n`;
}
