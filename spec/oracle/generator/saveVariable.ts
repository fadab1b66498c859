import type { CommandDraft } from "./CommandDraft";
import type { Model } from "./writeModel";

export type Kind = "text" | "number" | "rows" | "row" | "rowOrNothing" | "totals" | "helper";

/** A variable that a command has saved for its view. */
export interface Variable {
  readonly name: string;
  readonly kind: Kind;
  /** Whether only some requests have it. */
  readonly optional?: boolean;
  /** A variable that is always there, and true where this one is. */
  readonly flag?: string | undefined;
}

const stems = {
  text: "heading",
  number: "total",
  rows: "items",
  rowOrNothing: "picked",
  totals: "stats",
  helper: "money",
};

/** Adds statements that save one more variable, in one of the ways that people write it. */
export function saveVariable(command: CommandDraft, model: Model): Variable {
  const { feature } = command;
  const kind = feature.random.pick([...Object.keys(stems), "rows"] as (keyof typeof stems)[]);
  const name = feature.name(stems[kind]);
  const saved = feature.typo("name in saveVar", name);
  const statement = saving(command, model, saved, valueOf(command, model, kind));
  if (!feature.random.onceIn(3)) {
    command.body.push(always(command, model, statement));
    return { name, kind };
  }
  const test = command.test();
  const flag = feature.random.onceIn(3) ? feature.name("has") : undefined;
  command.body.push(
    flag
      ? `const ${flag} = Boolean(${test}); request.saveVar("${flag}", ${flag}); if (${feature.slip("a test that is turned round", "", "!")}${flag}) { ${statement} }`
      : `if (${test}) { ${statement} }`,
  );
  return { name, kind, optional: true, flag };
}

function valueOf(command: CommandDraft, { store }: Model, kind: keyof typeof stems): string {
  const { feature } = command;
  const awaited = (call: string) =>
    `${feature.slip("a forgotten await", "await ", "")}${store}.${call}`;
  const parameter = () => `request.getParam(${command.parameter()})`;
  const ways = {
    text: [
      () => '"Welcome"',
      () => `${parameter()}${feature.slip("a forgotten default", ' ?? "none"', "")}`,
      () => `\`Page \${${parameter()} ?? 1}\``,
    ],
    number: [() => awaited("count()"), () => `(await ${store}.all()).length`],
    rows: [
      () => awaited(`all(${parameter()})`),
      () => `(await ${store}.all()).filter((row) => row.id > 0)`,
      () => `(await ${store}.all()).map((row) => ({ ...row, seen: true }))`,
      () =>
        `${command.test()} ? ${feature.slip("null for a list", "[]", "null")} : ${awaited("all()")}`,
    ],
    rowOrNothing: [
      () => awaited(`find(request.getInt(${command.parameter()}))`),
      () => `(await ${store}.find(request.getInt(${command.parameter()}))) ?? null`,
    ],
    totals: [() => `{ count: ${awaited("count()")}, pages: { first: 1, last: 3 } }`],
    helper: [() => "(cents: number) => (cents / 100).toFixed(2)"],
  };
  return feature.oneOf(...ways[kind]);
}

/** A statement that saves the value, itself or through other code. */
function saving(command: CommandDraft, { store }: Model, name: string, value: string): string {
  const { feature, above, members } = command;
  const save = `request.saveVar("${name}", ${value});`;
  const helper = feature.name("load");
  const Helper = feature.name("Load");
  const nested = (Name: string, body: string) =>
    above.push(
      `class ${Name} extends Command { async doExecute(request: RequestHelper): Promise<Status> { ${body} } }`,
    );
  return feature.oneOf(
    () => save,
    () => save,
    () => `const ${helper} = ${value}; request.saveVar("${name}", ${helper});`,
    () => {
      above.push(`async function ${helper}(request: RequestHelper) { ${save} }`);
      return `await ${helper}(request);`;
    },
    () => {
      members.push(`private async ${helper}(request: RequestHelper) { ${save} }`);
      return `await this.${helper}(request);`;
    },
    () => {
      above.push(
        `abstract class ${Helper} extends ${command.base} { protected ${helper}(request: RequestHelper, data: Record<string, unknown>) { for (const [key, one] of Object.entries(data)) request.saveVar(key, one); } }`,
      );
      command.base = Helper;
      return `this.${helper}(request, { ${name}: ${value} });`;
    },
    () => {
      above.push(
        `class ${Helper} { constructor(private readonly request: RequestHelper) {} set<T>(key: string, one: T) { this.request.saveVar(key, one); return this; } }`,
      );
      return `new ${Helper}(request).set("${name}", ${value});`;
    },
    () => {
      nested(Helper, `${save} return Command.CMD_SUCCESS;`);
      return `await new ${Helper}().execute(request);`;
    },
    () => {
      nested(
        Helper,
        `if (${command.test()}) return Command.CMD_ERROR; ${save} return Command.CMD_SUCCESS;`,
      );
      const run = `await new ${Helper}().execute(request)`;
      const tested = `if ((${run}) !== Command.CMD_SUCCESS) return Command.CMD_NOT_FOUND;`;
      return feature.slip("an inner status that is ignored", tested, `${run};`);
    },
    () => {
      nested(Helper, `${save} return Command.CMD_SUCCESS;`);
      nested(`${Helper}Outer`, `return new ${Helper}().execute(request);`);
      return `await Promise.all([new ${Helper}Outer().execute(request), ${store}.count()]);`;
    },
    () =>
      `const [${helper}] = await Promise.all([${value}, ${store}.count()]); request.saveVar("${name}", ${helper});`,
    () => `await Promise.resolve(${value}).then((one) => request.saveVar("${name}", one));`,
    () =>
      `Object.entries({ ${name}: ${value} }).forEach(([key, one]) => request.saveVar(key, one));`,
  );
}

/** Control flow around a statement, each way through which runs it. */
function always(command: CommandDraft, { store }: Model, statement: string): string {
  const { feature } = command;
  const again = () => feature.slip("a branch that saves nothing", statement, "");
  const risk = () => `await ${store}.check(request.getParam(${command.parameter()}));`;
  return feature.oneOf(
    () => statement,
    () => statement,
    () => statement,
    () => `if (${command.test()}) { ${again()} } else { ${statement} }`,
    () =>
      `switch (request.getParam(${command.parameter()})) { case "a": case "b": { ${again()} break; } default: { ${statement} } }`,
    () => `try { ${risk()} ${statement} } catch { ${again()} }`,
    () => `try { ${risk()} } catch { request.setMessage("Sorry"); } finally { ${statement} }`,
    () => {
      const list = `request.getParamList(${command.parameter()})`;
      const items = feature.slip("a loop that may not turn", '["only"]', list);
      return `for (const turn of ${items}) { ${statement} }`;
    },
  );
}
