import type { Generated } from "qframe/database";

export interface Tables {
  users: {
    id: Generated<number>;
    /** In lower case. */
    email: string;
    password_hash: string;
    /** Counts the changes of password. A token works only in the generation that it was made in. */
    generation: Generated<number>;
    confirmed: Generated<number>;
    admin: Generated<number>;
  };
  user_tokens: {
    hash: string;
    user_id: number;
    purpose: "sign-in" | "confirm" | "reset";
    /** The address that a link was mailed to. */
    recipient: string;
    generation: number;
    /** In milliseconds since 1970. */
    expires_at: number;
  };
  throttles: {
    id: string;
    attempts: number;
    /** In milliseconds since 1970. */
    expires_at: number;
  };
}
