import { SyntaxKind } from "ts-morph";
import { anyone } from "../../command/anyone";
import { unguardedCommands } from "../../controller/checkAccess";
import { packageManagerOf } from "../packageManager";
import { addRoutes } from "./addRoutes";
import { addMigrations, addServices, addTables } from "./addToDatabase";
import { callsOf } from "./appSyntax";
import { addToInit } from "./editApp";
import { editLayout } from "./editLayout";
import { markPublic } from "./markPublic";
import { declarePackages } from "./packages";
import { refusal } from "./refusal";
import type { Database } from "./setUpDatabase";
import { specData } from "./specs";
import { createFiles, readTemplates, takeTemplate } from "./templates";
import type { Workspace } from "./Workspace";

/** Whether the app has the accounts that `addAccounts` writes. */
export function hasAccounts(workspace: Workspace): boolean {
  const paths = ["access.ts", "facade/Users.ts", "facade/Tokens.ts"];
  return paths.every((path) => workspace.changes.has(workspace.fileOf(path)));
}

export function addAccounts(workspace: Workspace, database: Database): void {
  if (hasAccounts(workspace)) throw refusal("The app has accounts already.");
  if (workspace.isGuarded("my_commands/account")) {
    throw refusal("guardPackage covers the folder of commands, so nobody could reach the sign-in.");
  }
  refuseReplacedConditions(workspace);
  const templates = readTemplates("accounts", specData(workspace));
  const from = (path: string, ...names: string[]) => ({ names, from: workspace.fileOf(path) });

  addRoutes(workspace, takeTemplate(templates, "routes.ini"));
  addTables(workspace, database, takeTemplate(templates, "facade/Tables.ts"));
  createFiles(workspace, templates);
  editLayout(workspace);
  declarePackages(workspace, ["nodemailer", "zod"]);

  const requiresGuards = markPublic(workspace) && !workspace.wiring.settings.requireGuards;
  const needsOrigin = !setsOrigin(workspace);
  const settings = [requiresGuards && "requireGuards: true", needsOrigin && "origin: siteOrigin()"]
    .filter(Boolean)
    .join(", ");
  addToInit(workspace, (dispatcher) => ({
    imports: [
      from("access.ts", "saveCurrentUser"),
      from("conditions/account.ts", "addUserConditions"),
      ...(needsOrigin ? [from("facade/Mailer.ts", "siteOrigin")] : []),
    ],
    statements: [
      `addUserConditions(${dispatcher});`,
      "this.addFilter(saveCurrentUser);",
      ...(settings ? [`this.configure({ ${settings} });`] : []),
    ],
  }));
  addMigrations(workspace, database, "migrations/users.ts", {
    create_users: "createUsers",
    create_user_tokens: "createUserTokens",
    create_throttles: "createThrottles",
  });
  addServices(workspace, database, (db) => ({
    imports: ["Mailer", "Throttle", "Tokens", "Users"].map((it) => from(`facade/${it}.ts`, it)),
    statements: [
      `this.addService(Users, new Users(${db}));`,
      `this.addService(Tokens, new Tokens(${db}));`,
      `this.addService(Throttle, new Throttle(${db}));`,
      "const accountMailer = new Mailer();",
      "this.addService(Mailer, accountMailer);",
      "this.onClose(() => accountMailer.close());",
    ],
  }));
  tellWhatIsNext(workspace);
}

/** A later condition replaces an earlier, so the new ones would silently take over the app's. */
function refuseReplacedConditions({ changes, wiring }: Workspace): void {
  for (const { command, status } of wiring.conditions?.all ?? []) {
    if (command === "*" && (status === "signed-out" || status === "unconfirmed")) {
      changes.clash(`The app answers the status "${status}" already.`);
    }
  }
}

/** The setting may come from a variable that is empty now, so the code is asked too. */
function setsOrigin({ sources, wiring }: Workspace): boolean {
  const isGiven = sources.all
    .flatMap((source) => callsOf(source, "configure"))
    .some((call) =>
      call.getArguments()[0]?.asKind(SyntaxKind.ObjectLiteralExpression)?.getProperty("origin"),
    );
  return isGiven || Boolean(wiring.settings.origin);
}

function tellWhatIsNext({ changes, wiring }: Workspace): void {
  const { commands, router, settings } = wiring;
  const marked = [...commands.entries.values()].filter(({ guards }) => guards.includes(anyone));
  const names = [...unguardedCommands(commands, router), ...marked].map(({ name }) => name);
  if (names.length > 0) {
    const list = names.sort().join(", ");
    changes.tell(`These stay public: ${list}. To close one, replace its guard anyone with user.`);
  }
  changes.tell(`Register at ${settings.basePath}/register. Then make the first admin:`, [
    `${packageManagerOf(changes.root).exec} qframe run MakeAdmin --email you@example.com`,
  ]);
  changes.tell('"qframe dev" prints each mail. In production, set SMTP_URL, MAIL_FROM and ORIGIN.');
}
