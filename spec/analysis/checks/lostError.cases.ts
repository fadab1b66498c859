import type { Case } from "../cases";

const checking = (code: string): Case => ({
  run: `const form = await request.requireForm(z.object({ name: z.string() })); const { name } = form.data;
${code}
return OK;`,
  view: '<form method="post"><input name="name"><%= form.error("name") %><button>Go</button></form>',
  on: ["$", 'redirect("Self"), 200'],
});
const taken = 'form.addError("name", "Taken");';

export const cases: Record<string, Case> = {
  "no return": { ...checking(`if (name === "a") { ${taken} }`), finds: ["lost-error"] },
  "no return, before an error that has one": {
    ...checking(`if (name === "a") ${taken}\nif (name === "b") { ${taken} return ERROR; }`),
    finds: ["lost-error"],
  },
  "a computed field": {
    ...checking('if (name === "a") form.addError(name, "Taken");'),
    finds: ["lost-error"],
  },
  "a return": checking(`if (name === "a") { ${taken} return ERROR; }`),
  "one return for several errors": checking(
    `if (name === "a") ${taken}\nif (name === "b") ${taken}\nif (name.length === 1) return ERROR;`,
  ),
  "a helper whose status is dropped": {
    ...checking(`const refuse = () => { ${taken} return ERROR; }; if (name === "a") { refuse(); }`),
    finds: ["lost-error"],
  },
  "a helper whose status is returned": checking(
    `const refuse = () => { ${taken} return ERROR; }; if (name === "a") return refuse();`,
  ),
  "a helper that throws": checking(
    `const refuse = () => { ${taken} if (name.length > 9) throw new Error(); }; if (name === "a") { refuse(); }`,
  ),
  "a helper whose caller returns": checking(
    `const refuse = () => { ${taken} }; if (name === "a") { refuse(); return ERROR; }`,
  ),
};
