/** The same cases on every run. FUZZ_RUNS=1000000 goes further, and FUZZ_SEED goes elsewhere. */
export const fuzz = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 1_000),
};

/** A time limit for a test that grows with its runs. */
export const fuzzTimeout = 120_000 + fuzz.numRuns * 5;
