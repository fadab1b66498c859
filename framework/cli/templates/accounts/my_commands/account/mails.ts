import type { RequestHelper } from "qframe";
import { Mailer } from "../../facade/Mailer";
import { Tokens } from "../../facade/Tokens";
import type { User } from "../../facade/Users";

export async function mailConfirmationLink(
  request: RequestHelper,
  user: User,
  email: string,
): Promise<void> {
  const token = await request.getService(Tokens).issue("confirm", user, email);
  const text = await request.render("mail/confirm-email.txt", { token });
  send(request, email, "Confirm your email address", text);
}

export async function mailResetLink(request: RequestHelper, user: User): Promise<void> {
  const token = await request.getService(Tokens).issue("reset", user);
  const text = await request.render("mail/reset-password.txt", { token });
  send(request, user.email, "Reset your password", text);
}

export async function mailPasswordChanged(request: RequestHelper, user: User): Promise<void> {
  const text = await request.render("mail/password-changed.txt");
  send(request, user.email, "Your password was changed", text);
}

export async function mailEmailChanged(
  request: RequestHelper,
  oldEmail: string,
  newEmail: string,
): Promise<void> {
  const text = await request.render("mail/email-changed.txt", { newEmail });
  send(request, oldEmail, "Your email address was changed", text);
}

export function send(request: RequestHelper, to: string, subject: string, text: string): void {
  request.getService(Mailer).send({ to, subject, text }, request.log);
}
