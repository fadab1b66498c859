import { drawFlow } from "../../framework/analysis";
import { plant, type Changes } from "./plant";

async function draw(fixture: string, format: "mermaid" | "svg", changes?: Changes) {
  const { make, root, appFile } = plant(fixture, changes);
  return drawFlow(make(), { root, appFile, format });
}

/** The arrows, with names in place of ids. */
function arrowsOf(mermaid: string) {
  const names = new Map(
    [...mermaid.matchAll(/^ {2}(n\d+)[[(>]+"([^"<]+)/gm)].map(([, id, name]) => [id, name]),
  );
  const arrows = mermaid.split("\n").filter((line) => /^ {2}n\d+ /.test(line));
  return arrows.map((line) => line.trim().replace(/\bn\d+\b/g, (id) => names.get(id)!));
}

test("Mermaid has the statuses, redirects, links and forms", async () => {
  const mermaid = await draw("shop", "mermaid");
  expect(mermaid).toMatch(/^flowchart LR\n {2}n1\["ListProducts<br>\/"\]\n/);
  expect(arrowsOf(mermaid)).toEqual(
    expect.arrayContaining([
      'Buy -->|"sold-out"| sold-out.ejs',
      'EditProduct ==>|"SUCCESS"| ShowProduct',
      'any command ==>|"signed-out"| SignIn',
      'Stock -->|"SUCCESS"| JSON: count',
      'products/show.ejs -.->|"POST"| Buy',
      "products/list.ejs -.-> ShowProduct",
    ]),
  );
  expect(arrowsOf(mermaid).filter((arrow) => arrow.endsWith("-.-> Stock"))).toEqual([
    "layout.ejs -.-> Stock",
  ]);
});

test("the picture has every command, and prints odd names as text", async () => {
  const svg = await draw("guestbook", "svg", {
    "lib/statuses.js": [['"spam"', `'a <b> & "c" [\\\\N]'`]],
  });
  expect(svg).toContain("<svg");
  for (const name of ["Entries", "Count", "Sign", "Moderate", "welcome.ejs", "runs"]) {
    expect(svg).toContain(`>${name}</text>`);
  }
  expect(svg).toMatch(/>a &lt;b&gt; &amp; &quot;c&quot; \[/);
});
