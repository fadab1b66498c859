import { createHash, scryptSync, timingSafeEqual } from "node:crypto";

/** The one password that editors share. Without one, nobody can sign in. */
export class EditorPassword {
  /**
   * What a signed-in session holds. It changes with the password, which ends those sessions, and
   * it is slow to make, so that a leaked session is a poor way to find the password.
   */
  readonly stamp: string | undefined;
  readonly #digest: Buffer | undefined;

  constructor(password: string | undefined) {
    if (!password?.trim()) return;
    this.#digest = digestOf(password);
    this.stamp = scryptSync(this.#digest, "editor session", 16).toString("base64");
  }

  /** Takes the same time however much of the guess is right. */
  matches(guess: string): boolean {
    return this.#digest !== undefined && timingSafeEqual(digestOf(guess), this.#digest);
  }
}

/** Keyboards differ in how they send an accented letter. */
function digestOf(text: string): Buffer {
  return createHash("sha256").update(text.normalize()).digest();
}
