import { z } from "zod";
import { line, lines } from "./fields";

/** The fields of `add` and `edit`. */
export const TaskForm = z.object({
  summary: line("Say what needs doing."),
  person: line("Say who will do it."),
  description: lines().default(""),
  formId: z.string().optional(),
  revision: z.string().optional(),
});
