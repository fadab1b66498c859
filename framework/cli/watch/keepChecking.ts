import { messageOf } from "../../errors";
import type { Question } from "../../lsp/answer";
import type { App } from "../findApp";
import { AppLoader } from "./AppLoader";
import type { Order, Reply } from "./messages";
import type { TypeErrors } from "./TypeErrors";
import { WarmChecker } from "./WarmChecker";

/** Follows the parent's orders, one at a time, for as long as the parent lives. */
export async function keepChecking(
  app: App,
  { orders }: { orders: AsyncIterable<[Order]> },
): Promise<number> {
  const send = process.send!.bind(process) as (reply: Reply) => void;
  const loader = new AppLoader(app, (file) => send({ kind: "running", file }));
  const checker = new WarmChecker(app, loader);
  let typeErrors: TypeErrors | undefined;

  // A terminal has no use for an editor's features, and an editor shows tsc's errors by itself.
  const answer = async (question: Question | "report"): Promise<unknown> => {
    if (question !== "report") {
      const { answer } = require("../../lsp/answer") as typeof import("../../lsp/answer");
      return answer(question, checker);
    }
    const { TypeErrors } = require("./TypeErrors") as typeof import("./TypeErrors");
    typeErrors ??= new TypeErrors(app.root);
    return [...checker.findings(), ...typeErrors.findings()];
  };

  for await (const [order] of orders) {
    if (order.kind === "edit") checker.edit(order.file, order.text);
    else if (order.kind === "disk") {
      checker.hearOfDisk(order.files);
      typeErrors?.forget(order.files);
    } else if (checker.isSpent) send({ kind: "spent" });
    else {
      try {
        const { question } = order;
        await checker.catchUp(
          question !== "report" && "file" in question ? question.file : undefined,
        );
        send({ kind: "answer", id: order.id, result: await answer(question) });
      } catch (error) {
        send({ kind: "error", id: order.id, message: messageOf(error) });
      }
    }
  }
  return 0;
}
