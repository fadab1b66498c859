import type { Case } from "./packCases";

/** Makes the cases of a rule about one kind of call. `q` is a parameter. No request runs the call. */
export function sinkCases(code: string, imports: string) {
  const right = (run: string, above = ""): Case => ({
    above: `${imports}\n${above}`,
    run: `if (process.pid > 0) return OK;\nconst q = request.getParam("q") ?? "";\n${run}\nreturn OK;`,
    unserved: "Its calls are never made.",
  });
  const wrong = (run: string, above = "", says?: string): Case => ({
    ...right(run, above),
    finds: [code],
    says,
  });
  return { right, wrong };
}

/** Code that reads a form with these fields into `data`. */
export const readData = (fields: string): string =>
  `const form = await request.readForm(z.object({ ${fields} })); if (!form.valid) return ERROR; const { data } = form;\n`;
