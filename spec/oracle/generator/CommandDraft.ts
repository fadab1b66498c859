import type { Feature } from "./Feature";

/** A command's file while it is written. */
export class CommandDraft {
  readonly name: string;
  /** Code before the class. */
  readonly above: string[] = [];
  readonly members: string[] = [];
  readonly guards: string[] = [];
  /** The statements of `doExecute`. */
  readonly body: string[] = [];
  base = "Command";
  /** Its route's pattern, if it has one. */
  path: string | undefined;
  #switches = 0;

  constructor(
    readonly feature: Feature,
    stem: string,
  ) {
    this.name = `${stem}F${feature.index}`;
  }

  /** Gives the command an address. Without a path that is `?cmd=`. */
  serve(path?: string): this {
    const { feature, name } = this;
    this.path = path && `/${feature.folder}${path}`;
    feature.entries[name] = this.path ?? `/?cmd=${name}`;
    if (!path) return this;
    feature.routes.push(`[${this.path}]`, `controller = ${name}`);
    if (path.includes(":id")) feature.routes.push("parameters = int id");
    return this;
  }

  /** A parameter that nothing else asks for, so that a request can take any mix of branches. */
  parameter(): string {
    return `"p${++this.#switches}"`;
  }

  /** A test that a request can make true or false. */
  test(): string {
    const name = this.parameter();
    return this.feature.random.pick([
      `request.getParam(${name})`,
      `request.getParam(${name}) === "1"`,
      `request.getParam(${name}) !== undefined`,
      `(request.getInt(${name}) ?? 0) > 0`,
      `request.getParamList(${name}).length > 0`,
    ]);
  }

  /** Writes the file. */
  finish(): void {
    const { feature, name } = this;
    const guards = `override guards: Guard[] = [${this.guards.join(", ")}];`;
    if (this.guards.length > 0) {
      this.members.unshift(
        feature.slip("guards without static", `static ${guards}`, guards.slice(9)),
      );
    }
    feature.files[`commands/${feature.folder}/${name}.ts`] = [
      'import { Command, type Guard, type RequestHelper, type Status } from "qframe";',
      'import { z } from "zod";',
      'import { admin, signedIn } from "../../lib/access";',
      `import { sharedStore, Store, storeOf, type Row } from "../../lib/${feature.folder}/model";`,
      ...this.above,
      `export class ${name} extends ${this.base} {`,
      ...this.members.map((member) => `  ${member}`),
      "  async doExecute(request: RequestHelper): Promise<Status> {",
      ...this.body.map((statement) => `    ${statement}`),
      "  }\n}\n",
    ].join("\n");
  }
}
