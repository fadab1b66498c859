import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Node, SyntaxKind } from "ts-morph";
import { readPage, repository } from "../support/manual";
import { publicSurface, reportOf } from "./publicSurface";

const surface = publicSurface();
const label = (node: Node) =>
  `${node.getSourceFile().getBaseName()}: ${node.getText().split("\n")[0]}`;

test("the committed report is the API of the code", () => {
  const report = reportOf(surface);
  if (process.env.UPDATE_API) writeFileSync(join(repository, "docs", "api-report.md"), report);
  expect(report).toBe(readPage("docs/api-report.md"));
});

test("nothing public is any", () => {
  const loose = surface.all.filter((node) => node.getFirstDescendantByKind(SyntaxKind.AnyKeyword));
  expect(loose.map(label)).toEqual([]);
});

test("every exported name and every public member has a doc comment", () => {
  const members = surface.all.flatMap((node): Node[] =>
    Node.isClassDeclaration(node) || Node.isInterfaceDeclaration(node) ? node.getMembers() : [],
  );
  const bare = [...surface.entries.flatMap(({ own }) => own), ...members]
    .filter(
      (node) =>
        !/^(#private|private |constructor|\(|(readonly )?\[|name: string;)/.test(node.getText()),
    )
    .filter((node) => !Node.isJSDocable(node) || node.getJsDocs().length === 0);
  expect(bare.map(label)).toEqual([]);
});
