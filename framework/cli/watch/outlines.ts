import { ts } from "ts-morph";
import { siteOfPosition } from "../../analysis/program/sites";
import type { Site } from "../../errors";

export interface SyntaxFault {
  readonly message: string;
  readonly site: Site;
}

function parse(file: string, text: string): ts.SourceFile {
  return ts.createSourceFile(file, text, ts.ScriptTarget.ESNext);
}

/** The first reason for which this code does not parse. */
export function syntaxFaultIn(file: string, text: string): SyntaxFault | undefined {
  const source = parse(file, text);
  const options = { noLib: true, noResolve: true, allowJs: true, types: [] };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => source };
  const [fault] = ts.createProgram([file], options, host).getSyntacticDiagnostics(source);
  if (!fault) return undefined;
  const reason = ts.flattenDiagnosticMessageText(fault.messageText, " ");
  return { message: `Syntax error: ${reason}`, site: siteOfPosition(source, fault.start) };
}

/** Equal for two versions of a module that differ only inside methods, which loading does not run. */
export function outlineOf(file: string, text: string): string {
  const source = parse(file, text);
  const parts: unknown[] = [];
  const visit = (node: ts.Node): void => {
    parts.push(node.kind, node !== source && "text" in node ? node.text : "");
    if (ts.isPrefixUnaryExpression(node)) parts.push(node.operator);
    const isInstanceMethod =
      ts.isMethodDeclaration(node) &&
      !node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.StaticKeyword);
    ts.forEachChild(
      node,
      (child) => void ((isInstanceMethod && child === node.body) || visit(child)),
    );
    parts.push(")");
  };
  visit(source);
  return JSON.stringify(parts);
}
