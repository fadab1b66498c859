import type { Subject } from "../harness/Explorer";
import { Random } from "../Random";
import { Feature } from "./Feature";
import { toJavaScript } from "./toJavaScript";
import { writeFeature } from "./writeFeature";

/** An app of many features, of which three in four have one mistake. */
export interface GeneratedApp {
  readonly features: readonly Feature[];
  readonly subjects: readonly Subject[];
  filesWithout(left: ReadonlySet<number>): Record<string, string>;
  ownerOf(place: { file: string; line: number }): number;
}

/** What all features share. It has no mistakes. */
const common = {
  "public/site.css": "",
  "views/home.ejs": "<p>Home</p>",
  "lib/access.ts": `import { type Filter, type Guard, type RequestHelper } from "qframe";
async function roleOf(request: RequestHelper) {
  return (await request.getSession()).get<string>("role");
}
export const saveVisitor: Filter = async (request) => {
  const role = await roleOf(request);
  request.saveVar("visitor", role ? { role } : null);
};
export const signedIn: Guard = async (request) => Boolean(await roleOf(request)) || "signed-out";
export const admin: Guard = async (request) => (await roleOf(request)) === "admin";
`,
  "commands/Home.ts": `import { Command, type RequestHelper, type Status } from "qframe";
export class Home extends Command {
  async doExecute(request: RequestHelper): Promise<Status> {
    const role = request.getParam("role");
    if (role !== undefined) (await request.getSession()).set("role", role);
    return Command.CMD_SUCCESS;
  }
}
`,
};
const signIns = ["admin", "", "admin", "member"].map((role) => `/?role=${role}`);

export function generateApp(seed: number, size: number, language: "ts" | "js"): GeneratedApp {
  const random = new Random(seed);
  const made = new Map<string, number>();
  const features = Array.from({ length: size }, (_, index) => {
    const own = random.below(2 ** 30);
    const right = new Feature(index, own);
    writeFeature(right);
    if (index % 4 === 0) return right;
    // Of a few chances, the kind that the app has least is taken, so that rare kinds get their turn.
    const [name] = random
      .some([...new Set(right.chances)], 4)
      .sort((a, b) => (made.get(a) ?? 0) - (made.get(b) ?? 0)) as [string];
    made.set(name, (made.get(name) ?? 0) + 1);
    const count = right.chances.filter((each) => each === name).length;
    const wrong = new Feature(index, own, { name, index: random.below(count) });
    writeFeature(wrong);
    return wrong;
  });
  const routeOwners = features.flatMap(({ routes, index }) => routes.map(() => index));

  return {
    features,
    subjects: features.map(({ entries, files, json, misspelt }) => {
      return { entries, source: Object.values(files).join("\n"), signIns, json, misspelt };
    }),
    ownerOf: ({ file, line }) =>
      file === "application.ini" ? routeOwners[line - 1]! : Number(/\bf(\d+)\b/.exec(file)?.[1]),
    filesWithout(left) {
      const files = Object.entries(filesOf(features.filter(({ index }) => !left.has(index))));
      return Object.fromEntries(
        files.map(([name, text]) =>
          language === "js" && name.endsWith(".ts")
            ? [name.replace(/ts$/, "js"), toJavaScript(text)]
            : [name, text],
        ),
      );
    },
  };
}

function filesOf(features: readonly Feature[]): Record<string, string> {
  const files: Record<string, string> = { ...common };
  for (const { folder, init, open, files: own } of features) {
    Object.assign(files, own);
    files[`lib/${folder}/wiring.ts`] = [
      'import { Command, json, redirect, redirectTo, view } from "qframe";',
      'import { type ApplicationResources, type SimpleDispatcher } from "qframe";',
      'import { Store } from "./model";',
      `export function init${folder}(dispatcher: SimpleDispatcher) {\n  ${init.join("\n  ")}\n}`,
      `export function open${folder}(app: ApplicationResources) {\n  ${open.join("\n  ")}\n}\n`,
    ].join("\n");
  }
  const each = (line: (folder: string) => string) =>
    features.map(({ folder }) => line(folder)).join("\n");
  files["application.ini"] = features.flatMap(({ routes }) => routes).join("\n");
  files["app.ts"] =
    `import { ApplicationResources, redirect, SimpleCommandFactory, SimpleDispatcher } from "qframe";
import { saveVisitor } from "./lib/access";
${each((name) => `import { init${name}, open${name} } from "./lib/${name}/wiring";`)}
export default class App extends ApplicationResources {
  commands = new SimpleCommandFactory();
  dispatcher = new SimpleDispatcher();
  getCommandFactory() { return this.commands; }
  getDispatcher() { return this.dispatcher; }
  init() {
    this.commands.addPackage("commands");
    this.commands.setDefaultCommand("Home");
    this.addFilter(saveVisitor);
    this.dispatcher.addCondition("Home", "home");
    this.dispatcher.addCondition("*", redirect("Home"), "signed-out");
${each((name) => `    init${name}(this.dispatcher);`)}
  }
  override async open() {
${each((name) => `    open${name}(this);`)}
  }
}
`;
  return files;
}
