import type { Finding, Position } from "./Finding";

/** The findings as a SARIF 2.1.0 log, for code review tools. Files are named from the app's root. */
export function toSarif(
  all: readonly Finding[],
  tool: { version: string; rootUrl: string },
): object {
  const findings = all.filter(({ quiet }) => !quiet);
  const codes = [...new Set(findings.map(({ code }) => code))].sort();
  const results = findings.map((finding) => ({
    ruleId: finding.code,
    ruleIndex: codes.indexOf(finding.code),
    level: finding.severity,
    // In SARIF's messages, brackets make a link and braces a placeholder.
    message: { text: finding.message.replace(/[[\]]/g, "\\$&").replace(/[{}]/g, "$&$&") },
    locations: [locationOf(finding)],
    ...(finding.way && { codeFlows: [codeFlowOf(finding.way)] }),
  }));
  const run = {
    tool: { driver: { name: "qframe", version: tool.version, rules: codes.map((id) => ({ id })) } },
    originalUriBaseIds: { APP: { uri: tool.rootUrl } },
    columnKind: "utf16CodeUnits",
    results,
  };
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [run],
  };
}

function codeFlowOf(way: readonly Position[]): object {
  return { threadFlows: [{ locations: way.map((step) => ({ location: locationOf(step) })) }] };
}

function locationOf({ file, line, column }: Position): object {
  const uri = file.split("/").map(encodeURIComponent).join("/");
  return {
    physicalLocation: {
      artifactLocation: { uri, uriBaseId: "APP" },
      region: { startLine: line, startColumn: column },
    },
  };
}
