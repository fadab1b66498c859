/** The folder into which `.ci/install-tools` has put Node 24, nginx, Neovim, npm 12, pnpm and Yarn 4. */
export const tools = process.env.QFRAME_TEST_TOOLS;

/** `describe`, if those tools are there. Otherwise the suite is skipped, or fails under CI=true. */
export function describeWithTools(title: string, suite: () => void) {
  if (tools) return describe(title, suite);
  const remedy = 'needs tools. Run ".ci/install-tools DIR", and set QFRAME_TEST_TOOLS=DIR';
  if (process.env.CI === "true") {
    return test(title, () => {
      throw new Error(`"${title}" ${remedy}`);
    });
  }
  process.stderr.write(`\n*** SKIPPED: "${title}" ${remedy}\n\n`);
  describe.skip(title, suite);
}
