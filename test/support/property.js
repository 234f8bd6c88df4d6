import fc from 'fast-check';

/** The same cases run every time. `SEED=7 npm test` runs others, and a failure prints its seed. */
export const SEED = Number(process.env.SEED ?? 1);

export function check(property, numRuns) {
  return fc.assert(property, { seed: SEED, numRuns });
}

/** For the generators that take a seed of their own. */
export const seeds = fc.noShrink(fc.noBias(fc.integer()));
