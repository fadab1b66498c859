import type { CommandDraft } from "./CommandDraft";
import type { Model } from "./writeModel";

/** Adds an early return with a status of the app's own, and the condition that answers it. */
export function addExit(command: CommandDraft, { store }: Model, home: string): void {
  const { feature, above, members } = command;
  const helper = feature.name("exit");
  let status = feature.name("refused-");
  const statement = feature.oneOf(
    () =>
      `if (${command.test()}) return ${feature.slip("a return without a status", `"${status}"`, "", "false")};`,
    () => {
      above.push(`const ${helper} = { refused: "${status}" } as const;`);
      return `if (${command.test()}) return ${helper}.refused;`;
    },
    () => {
      above.push(
        `const ${helper}: Record<string, Status> = { a: "${status}", b: Command.CMD_FORBIDDEN };`,
      );
      return `{ const early = ${helper}[request.getParam(${command.parameter()}) ?? ""]; if (early) return early; }`;
    },
    () => {
      members.push(
        `private ${helper}(request: RequestHelper) { return ${command.test()} ? { ok: false as const, why: "${status}" } : { ok: true as const }; }`,
      );
      return `{ const result = this.${helper}(request); if (!result.ok) return result.why; }`;
    },
    () =>
      `try { await ${store}.check(request.getParam(${command.parameter()})); } catch (error) { if (error instanceof RangeError) return "${status}"; throw error; }`,
    () => {
      status = "taken";
      return `{ const state = await ${store}.reserve(request.getInt(${command.parameter()})); if (state !== "free") return state; }`;
    },
    () => {
      above.push(
        `class Check${helper} extends Command { doExecute(request: RequestHelper): Status { return ${command.test()} ? "${status}" : Command.CMD_SUCCESS; } }`,
      );
      return `{ const inner = await new Check${helper}().execute(request); if (inner !== Command.CMD_SUCCESS) return inner; }`;
    },
  );
  command.body.push(statement);

  const target = feature.oneOf(
    () => `"${feature.view("sorry", "<p>Sorry.</p><%= language %>")}"`,
    () =>
      `view("${feature.slip("a missing view", feature.view("sorry", "<p>No.</p>"), "gone")}", { status: 409 })`,
    () => `redirect("${feature.typo("command in a redirect", home)}")`,
    () => `redirectTo("${feature.slip("a redirect to nowhere", "/", "/gone")}")`,
    () => "json()",
  );
  feature.condition(command.name, target, `"${feature.typo("status", status)}"`);
}

/** Adds no guard, or one in the class or in a base class. */
export function addGuard(command: CommandDraft): void {
  const { feature } = command;
  const guard = feature.random.pick(["signedIn", "admin", "signedIn, admin"]);
  feature.oneOf<unknown>(
    () => undefined,
    () => undefined,
    () => command.guards.push(guard),
    () => {
      const Base = feature.name("Guarded");
      command.above.push(
        `abstract class ${Base} extends ${command.base} { static override guards: Guard[] = [${guard}]; }`,
      );
      command.base = Base;
    },
  );
}
