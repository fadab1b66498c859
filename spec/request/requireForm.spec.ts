import { Command, redirectTo, type RequestHelper } from "qframe";
import { z } from "zod";
import { command, startApp, type AppPlan } from "../support/app";

const Seats = z.object({ seats: z.int("Whole numbers only") });
const ask = (request: RequestHelper) => request.requireForm(Seats, { seats: 2 });

const start = (book: ReturnType<typeof command>, init?: AppPlan["init"]) =>
  startApp({
    commands: [book],
    files: { "views/form.ejs": '<%= form.value("seats") %>|<%= form.error("seats") %>' },
    init(app) {
      app.dispatcher.addCondition("Book", "form");
      app.dispatcher.addCondition("Book", redirectTo("/done"), Command.CMD_SUCCESS);
      init?.(app);
    },
  });

test("only a valid form gets past it, and the others go to the backstop", async () => {
  const booked: unknown[] = [];
  const { send, post } = await start(
    command("Book", async (request) => {
      const { data, addError } = await ask(request);
      if (data.seats <= 8) return void booked.push(data);
      addError("seats", "Too many");
      return Command.CMD_ERROR;
    }),
  );
  expect(await send("/")).toMatchObject({ status: 200, text: "2|" });
  expect(await post("/", "seats=x")).toMatchObject({ status: 422, text: "x|Whole numbers only" });
  expect(await post("/", "seats=9")).toMatchObject({ status: 422, text: "9|Too many" });
  expect((await post("/", "seats=3")).status).toBe(303);
  expect(booked).toEqual([{ seats: 3 }]);
});

const ranAfter = jest.fn();
const Other = command("Other", ranAfter);

test.each([
  ["returns a status", () => Command.CMD_SUCCESS],
  ["throws", () => Promise.reject(new Error("wrapped"))],
  ["runs another command", (request: RequestHelper) => new Other().execute(request)],
])("a command that catches its end and %s has ended all the same", async (_, goOn) => {
  const { send, post } = await start(
    command("Book", (request) =>
      ask(request).then(
        () => {},
        () => goOn(request),
      ),
    ),
  );
  expect([(await send("/")).status, (await post("/", "seats=x")).status]).toEqual([200, 422]);
  expect(ranAfter).not.toHaveBeenCalled();
});

test("it works while another command runs beside the primary one", async () => {
  const Slow = command("Slow", () => new Promise<void>((resolve) => setImmediate(resolve)));
  const { send, post } = await start(
    command(
      "Book",
      async (request) => void (await Promise.all([new Slow().execute(request), ask(request)])),
    ),
  );
  expect([(await send("/")).text, (await post("/", "seats=3")).status]).toEqual(["2|", 303]);
});

const Inner = command("Inner", async (request) => void (await ask(request)));

test.each([
  ["another command", command("Book", (request) => new Inner().execute(request)), undefined],
  [
    "a guard",
    command("Book", undefined, { guards: [async (request) => !!(await ask(request))] }),
    undefined,
  ],
  [
    "a filter",
    command("Book"),
    (app) => app.addFilter(async (request) => void (await ask(request))),
  ],
] as [string, ReturnType<typeof command>, AppPlan["init"]][])(
  "in %s it is QF_LIFECYCLE",
  async (_, book, init) => {
    const { send, post, logs } = await start(book, init);
    expect([(await send("/")).status, (await post("/", "seats=3")).status]).toEqual([500, 500]);
    expect(logs.map(({ err }) => err)).toMatchObject([
      { code: "QF_LIFECYCLE" },
      { code: "QF_LIFECYCLE" },
    ]);
  },
);
