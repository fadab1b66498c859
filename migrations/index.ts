import type { Migration } from "qframe/database";
import { addExamples } from "./addExamples";
import { createIterators, createMaillists, createPages, createPasswordGuesses } from "./pages";
import {
  addDone,
  addSubmission,
  convertTasks,
  createTasks,
  indexDone,
  indexSubmission,
} from "./tasks";
import { widenTasks } from "./widenTasks";

/** They run in the order of their names, once. Add new ones at the end, and change none. */
export const migrations: Record<string, Migration> = {
  "001_create_tasks": createTasks,
  "002_convert_tasks": convertTasks,
  "003_add_done": addDone,
  "004_index_done": indexDone,
  "005_create_pages": createPages,
  "006_create_iterators": createIterators,
  "007_create_maillists": createMaillists,
  "008_create_password_guesses": createPasswordGuesses,
  "009_add_examples": addExamples,
  "010_add_submission": addSubmission,
  "011_index_submission": indexSubmission,
  "012_widen_tasks": widenTasks,
};
