import { provide, type Filter, type Guard, type RequestHelper } from "qframe";
import { Tokens } from "./facade/Tokens";
import type { User } from "./facade/Users";

/** A guard for those who are signed in. `await user.get(request)` gives the user. */
export const user = provide(async (request) => {
  const token = (await request.getSession()).get<string>("signIn");
  const found = await request.getService(Tokens).find("sign-in", token);
  return found?.user;
}, "signed-out");

/** A guard for users who have shown that their address is theirs. */
export const confirmed: Guard = async (request) =>
  (await user.get(request)).confirmed || "unconfirmed";

/** A guard for admins. `npx qframe run MakeAdmin --email ada@example.com` makes one. */
export const admin: Guard = async (request) => (await user.get(request)).admin;

export async function signIn(request: RequestHelper, account: User): Promise<void> {
  const tokens = request.getService(Tokens);
  const session = await request.getSession();
  await tokens.revoke(session.get<string>("signIn"));
  await session.regenerate();
  session.set("signIn", await tokens.issue("sign-in", account));
  request.log.info({ userId: account.id }, "A user signed in.");
}

/** The sign-in's row is deleted, so a copy of the cookie stops working too. */
export async function signOut(request: RequestHelper): Promise<void> {
  const session = await request.getSession();
  await request.getService(Tokens).revoke(session.get<string>("signIn"));
  await session.destroy();
}

const waysIn = ["Register", "SignIn", "SignOut", "ForgotPassword", "ResetPassword"];

/** Gives every view `currentUser`, and `afterSignIn`, the address that a sign-in leads back to. */
export const saveCurrentUser: Filter = async (request) => {
  request.saveVar("currentUser", await user.find(request));
  const isOnTheWayIn = waysIn.includes(request.getCommand());
  request.saveVar("afterSignIn", isOnTheWayIn ? request.getParam("next") : request.getUrl());
};
