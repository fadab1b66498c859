import { join } from "node:path";
import { Project, ts } from "ts-morph";
import { blocksOf, pages, repository } from "../support/manual";

// The tutorial and the recipes change a generated app, and their own specs run them. The report is no example.
const checked = pages.filter((page) => !/tutorial|recipes|api-report/.test(page));

test("every TypeScript example compiles", () => {
  const project = new Project({
    tsConfigFilePath: join(repository, "tsconfig.json"),
    skipAddingFilesFromTsConfig: true,
    compilerOptions: {
      types: ["node", "jest"],
      // An example that imports "./app" and has none on its page gets the demo's.
      rootDirs: [repository, ...checked.map((page) => join(repository, "examples", page))],
    },
  });
  const examples = checked.flatMap((page) =>
    blocksOf(page)
      .filter(({ language }) => language === "ts")
      .map(({ code, line }) => {
        // A first line such as `// app.ts` names the module, so that others on the page can import it.
        const name = /^\/\/ (\S+\.ts)\b/.exec(code)?.[1] ?? `line${line}.ts`;
        const path = join(repository, "examples", page, name);
        return { page, line, file: project.createSourceFile(path, code) };
      }),
  );
  project.resolveSourceFileDependencies();

  const program = project.getProgram();
  const faults = examples.flatMap(({ page, line, file }) =>
    [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      (fault) => {
        const message = ts.flattenDiagnosticMessageText(fault.compilerObject.messageText, " ");
        return `${page}:${line + fault.getLineNumber()!}: ${message}`;
      },
    ),
  );
  expect(examples.length).toBeGreaterThan(15);
  expect(faults).toEqual([]);
});
