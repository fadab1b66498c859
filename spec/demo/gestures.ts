import type { Page } from "playwright-core";

/** Clicks a button or link, and waits for the page that it leads to. */
export async function press(page: Page, name: string) {
  await Promise.all([page.waitForEvent("load"), control(page, name).click()]);
}

export function control(page: Page, name: string) {
  const named = (role: "button" | "link") => page.getByRole(role, { name, exact: true });
  return named("button").or(named("link"));
}

export async function fill(page: Page, fields: Record<string, string>) {
  for (const [label, value] of Object.entries(fields)) {
    await page.getByLabel(label, { exact: true }).fill(value);
  }
}

export const text = (page: Page, selector = "main") => page.locator(selector).innerText();
