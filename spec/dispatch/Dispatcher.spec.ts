import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Command, Dispatcher, redirect } from "qframe";
import type { RequestHelper, Target } from "qframe";
import { command, startApp } from "../support/app";

function withDispatcher(getNext: (request: RequestHelper) => unknown, targets: Target[] = []) {
  class Own extends Dispatcher {
    getNext(request: RequestHelper) {
      return getNext(request) as Target;
    }
    override getTargets() {
      return targets;
    }
  }
  return startApp({
    files: {
      "pages/Home-200.ejs": "home",
      "pages/folder.ejs/x.ejs": "x",
      "pages/notes.txt": "secret",
      "pages-old/secret.ejs": "secret",
      "secret.ejs": "secret",
    },
    commands: [command("Home"), command("Gone", () => Command.CMD_NOT_FOUND)],
    init: (app) => void Object.assign(app, { getDispatcher: () => new Own("pages") }),
  });
}

test.each([
  ["at once", (request: RequestHelper) => request.getPrimaryCommand().join("-")],
  ["later", async (request: RequestHelper) => request.getPrimaryCommand().join("-")],
])("an app's own dispatcher may choose a view from its own folder %s", async (_, getNext) => {
  expect(await (await withDispatcher(getNext)).send("/")).toMatchObject({
    status: 200,
    text: "home",
  });
});

test.each([[undefined], [null], [42], [{ view: "x" }], [{ kind: "json" }]])(
  "%j is no target",
  async (target) => {
    const { send, logs } = await withDispatcher(() => target);
    expect((await send("/")).status).toBe(500);
    expect(logs[0].err.name).toBe("DispatchException");
  },
);

test("a refusal without a target gets the error page", async () => {
  const { send, logs } = await withDispatcher(() => undefined);
  expect([(await send("/?cmd=Gone")).status, logs]).toEqual([404, []]);
});

test("a view that is not a file inside the folder is a DispatchException", async () => {
  const { send, logs, root } = await withDispatcher((request) => request.getParam("page"));
  symlinkSync(join(root, "secret.ejs"), join(root, "pages/link.ejs"));
  const names = ["../secret", "/../secret.ejs", "../pages-old/secret", "..\\secret", "link"];
  for (const name of [
    ...names,
    join(root, "secret"),
    "folder",
    "notes.txt",
    "",
    "a\0",
    "x".repeat(5000),
  ]) {
    const { status } = await send(`/?page=${encodeURIComponent(name)}`);
    expect([name, status, logs.pop()?.err.name]).toEqual([name, 500, "DispatchException"]);
  }
});

test("the targets that it lists are checked at the start", async () => {
  await expect(withDispatcher(() => "", ["Home-20", redirect("Hom")])).rejects.toThrow(
    /2 problems:\n.*Did you mean "Home-200"\?.*\n.*Did you mean "Home"\?/,
  );
});
