// Rough costs in nanoseconds. Only their ratios matter, and no answer depends on them.

/** Noting a hit and passing it to one pattern. */
export const HIT = 16;

/** A hit with the short probe that usually rejects it. */
export const PROBED_HIT = 40;

/** One step of a probe: a choice, or a few characters. */
export const PROBE_STEP = 8;

/** A probe that has to cross a gap such as `.*`. */
export const GAP = 2000;

/** Looking for a run at one place. */
export const RUN_CHECK = 6;

export const ENGINE_CALL = 300;
export const ENGINE_BYTE = 2;

export function engineCost(bytes: number): number {
  return ENGINE_CALL + ENGINE_BYTE * bytes;
}

/**
 * A pattern's *heft*, by the branches of its choices: RE2 is taken to need two to that power times as long. With thousands, its
 * states outgrow its cache, and a byte takes hundreds of nanoseconds.
 */
export function heftOf(branches: number): number {
  return Math.min(MAX_HEFT, 32 - Math.clz32(Math.min(branches, 1 << 30) / HEFTY_BRANCHES));
}

const HEFTY_BRANCHES = 128;
export const MAX_HEFT = 7;

/** Making RE2's object for a pattern whose classes have so many ends of ranges. */
export function compileCost(ranges: number): number {
  return 30_000 + 300 * ranges;
}

/** Per byte of text: the automaton's walk, and what one more state adds to it in cache misses. */
export const SCAN_BYTE = 1;
export const STATE_BYTE = 2e-6;

/** One team of the sweep: for a piece of text, and for each of its bytes. */
export const SWEEP_CALL = 40;
export const SWEEP_BYTE = 2;

/** Per byte of text, by a literal's length in bytes: what a short one takes from the skip filter's speed. */
export const SHORT_LITERAL = [0, 3e-3, 3e-3, 2e-3, 3e-4, 4e-5];

/** Planning again: reading the sample, each state of the automaton, and each character of the patterns that are no words. */
export function planningCost(states: number, treeUnits: number): number {
  return 20e6 + 2000 * states + 1000 * treeUnits;
}
