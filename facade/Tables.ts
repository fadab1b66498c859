import type { ColumnType, Generated } from "qframe/database";

/** Both engines take a boolean, and give back 0 or 1. */
type Flag = ColumnType<number, boolean | undefined, boolean>;

/** The database as the migrations leave it. */
export interface Tables {
  tasks: {
    id: Generated<number>;
    summary: string | null;
    description: string | null;
    person: string | null;
    done: Flag;
    /** A hash of the form that added the task, and of its text. It is unique. */
    submission: string | null;
  };
  pages: {
    id: Generated<number>;
    path: string;
    title: string;
    content: string;
    signed_in_only: Flag;
  };
  password_guesses: {
    client: string;
    guesses: number;
    /** When the next guess is allowed, in milliseconds since 1970. */
    next_at: number;
  };
}
