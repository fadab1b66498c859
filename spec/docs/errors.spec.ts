import { DispatchException, QframeError } from "qframe";
import { errorCodes } from "../../framework/errors";
import { startApp } from "../support/app";
import { pages, readPage } from "../support/manual";
import { causedElsewhere, failingCalls, failingRequests, wiringProblems } from "./errorCauses";

/** The codes that have a cause and a remedy in each section of the page. */
const sections = new Map(
  readPage("docs/errors.md")
    .split(/^## /m)
    .map((text) => [
      text.split("\n", 1)[0],
      [...text.matchAll(/^\| `(QF_\w+)` +\| \S.* \| \S.* \|$/gm)].map(([, code]) => code),
    ]),
);

test("each code of the catalogue has one row on the page, and is caused here", () => {
  const caused = [wiringProblems, failingRequests, failingCalls].flatMap(Object.keys);
  expect([...sections.values()].flat().sort()).toEqual(errorCodes.toSorted());
  expect([...caused, ...causedElsewhere].sort()).toEqual(errorCodes.toSorted());
});

test("the page sorts the codes by when they come", () => {
  expect(sections.get("At the start")).toEqual(expect.arrayContaining(Object.keys(wiringProblems)));
  expect(sections.get("During a request")?.toSorted()).toEqual(Object.keys(failingRequests).sort());
});

test("the manual names no other code", () => {
  const named = pages.flatMap((page) => readPage(page).match(/\bQF_[A-Z_]*[A-Z]\b/g) ?? []);
  expect(named.filter((code) => !errorCodes.includes(code as never))).toEqual([]);
});

test.each(Object.entries(wiringProblems))("%s stops the start", async (code, plan) => {
  await expect(startApp(plan)).rejects.toMatchObject({
    code: "QF_STARTUP",
    message: expect.stringMatching(new RegExp(`^The app has a problem:\n.+ \\(${code}\\)$`)),
  });
});

test.each(Object.entries(failingRequests))(
  "%s is logged, and the visitor gets an error page that does not tell why",
  async (code, plan) => {
    const { controller, logs } = await startApp(plan);
    const request = new Request("http://app.test/", {
      method: "POST",
      body: new URLSearchParams("a=1"),
    });
    if (code === "QF_BODY_CONSUMED") await request.text();
    const response = await controller.fetch(request);
    expect(response.status).toBe(code === "QF_DEADLINE" ? 503 : 500);
    const name = code === "QF_NO_TARGET" ? DispatchException.name : QframeError.name;
    expect(logs).toMatchObject([{ level: "error", err: { code, name } }]);
    expect(await response.text()).not.toContain(logs[0].err!.message.slice(0, 12));
  },
);

test.each(Object.entries(failingCalls))("%s is thrown as a QframeError", async (code, call) => {
  const thrown = await call().then(
    () => "nothing",
    (error) => error,
  );
  expect(thrown).toBeInstanceOf(QframeError);
  expect(thrown.code).toBe(code);
});
