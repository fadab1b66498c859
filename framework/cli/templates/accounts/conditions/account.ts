import { Command, redirect, redirectTo, view } from "qframe";
import type { RequestHelper, SimpleDispatcher } from "qframe";

export function addUserConditions(dispatcher: SimpleDispatcher): void {
  const toSignIn = redirect("SignIn", (request) => ({ next: pageOf(request) }));
  dispatcher.addCondition("*", toSignIn, "signed-out");
  dispatcher.addCondition("*", view("account/unconfirmed", { status: 403 }), "unconfirmed");

  // redirectTo() follows `next` only within this site.
  const back = redirectTo((request) => request.getParam("next"));
  const account = redirect("MyAccount");
  const deadLink = view("account/dead-link", { status: 410 });

  dispatcher.addCondition("Register", "account/register");
  dispatcher.addCondition("Register", view("account/register", { status: 429 }), "throttled");
  dispatcher.addCondition("Register", back, Command.CMD_SUCCESS);

  dispatcher.addCondition("SignIn", "account/sign-in");
  dispatcher.addCondition("SignIn", view("account/sign-in", { status: 429 }), "throttled");
  dispatcher.addCondition("SignIn", back, Command.CMD_SUCCESS);

  dispatcher.addCondition("SignOut", "account/sign-out");
  dispatcher.addCondition("SignOut", redirect("SignIn"), Command.CMD_SUCCESS);

  dispatcher.addCondition("ForgotPassword", "account/forgot");
  dispatcher.addCondition("ForgotPassword", view("account/forgot", { status: 429 }), "throttled");
  dispatcher.addCondition("ForgotPassword", redirect("SignIn"), Command.CMD_SUCCESS);

  dispatcher.addCondition("ResetPassword", "account/reset");
  dispatcher.addCondition("ResetPassword", deadLink, "dead-link");
  dispatcher.addCondition("ResetPassword", redirect("SignIn"), Command.CMD_SUCCESS);

  dispatcher.addCondition("MyAccount", "account/show");

  dispatcher.addCondition("ChangeEmail", "account/email");
  dispatcher.addCondition("ChangeEmail", view("account/email", { status: 429 }), "throttled");
  dispatcher.addCondition("ChangeEmail", account, Command.CMD_SUCCESS);

  dispatcher.addCondition("ChangePassword", "account/password");
  dispatcher.addCondition("ChangePassword", view("account/password", { status: 429 }), "throttled");
  dispatcher.addCondition("ChangePassword", account, Command.CMD_SUCCESS);

  dispatcher.addCondition("ConfirmEmail", "account/confirm");
  dispatcher.addCondition("ConfirmEmail", deadLink, "dead-link");
  dispatcher.addCondition("ConfirmEmail", account, Command.CMD_SUCCESS);

  const resendLater = view("account/unconfirmed", { status: 429 });
  dispatcher.addCondition("ResendConfirmation", resendLater, "throttled");
  dispatcher.addCondition("ResendConfirmation", account, Command.CMD_SUCCESS);
}

/** The page that the visitor wanted. A form's address may take no GET, so for a form it is its page. */
function pageOf(request: RequestHelper): string | undefined {
  if (request.getMethod() === "GET") return request.getUrl();
  const referer = URL.parse(request.getHeader("referer") ?? "");
  return referer ? referer.pathname + referer.search : undefined;
}
