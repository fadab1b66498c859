import { join } from "node:path";
import { Project } from "ts-morph";
import { repository } from "../support/manual";

test("right uses of the API compile, and wrong ones do not", () => {
  const project = new Project({
    tsConfigFilePath: join(repository, "tsconfig.json"),
    skipAddingFilesFromTsConfig: true,
  });
  const file = project.addSourceFileAtPath(join(__dirname, "types.ts"));
  project.resolveSourceFileDependencies();
  const faults = project.getProgram().getSemanticDiagnostics(file);
  expect(faults.length === 0 ? "" : project.formatDiagnosticsWithColorAndContext(faults)).toBe("");
});
