import assert from "node:assert/strict";
import { test } from "node:test";
import { createTestClient } from "qframe/testing";
import App from "../app";

test("a visitor who gives a name is greeted", async (t) => {
  const client = await createTestClient(new App());
  t.after(() => client.close());

  const home = await client.get("/");
  const form = await home.click("Say hello");
  const page = await form.submit({ name: "Ada" });

  assert.equal(page.view, "home");
  assert.match(page.text, /Hello, Ada!/);
});

test("an empty name shows the form again", async (t) => {
  const client = await createTestClient(new App());
  t.after(() => client.close());

  const form = await client.get("/greet");
  const page = await form.submit({ name: " " });

  assert.equal(page.status, 422);
  assert.match(page.text, /Enter your name/);
});
