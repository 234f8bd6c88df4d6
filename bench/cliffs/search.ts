// Looks for a method that grows faster than its text, or is far slower than the naive loop.
import type { Case } from './cases.js';
import type { Method } from './methods.js';
import { Timing } from './timing.js';

export const MOST_GROWTH = 15;
export const MOST_RATIO = 5;
export const RATIO_FROM_MS = 50;

/** The smaller text. It shrinks until the method takes no longer than this on it, but not below the least. */
const BYTES = 200_000;
const SMALL_MS = 40;
const LEAST_BYTES = 4000;
const MOST_LISTED = 100_000;

/** A figure past its bound is taken again up to so many times, since the machine may have stalled. */
const RETRIES = 4;

export interface Finding {
  readonly bytes: number;
  readonly ms: readonly [small: number, large: number];
  /** For ten times the text. Undefined where the naive loop is past the bound too. */
  readonly growth: number | undefined;
  /** Where that is past the bound: the growth on equal terms. */
  readonly equalGrowth: number | undefined;
  /** To the naive loop, where the method is past RATIO_FROM_MS and the slower of the two. */
  readonly ratio: number | undefined;
  /** Where that is past the bound: the same with the naive loop's compiling, since a set makes RE2's objects only in need. */
  readonly equalRatio: number | undefined;
}

export function examine(given: Case, method: Method): Finding {
  const most = method.listsAll ? MOST_LISTED / given.patterns.length : BYTES;
  const trialMs = new Timing(given, method, LEAST_BYTES).timeOwn().timeOwn().own;
  let bytes = Math.min(most, BYTES, LEAST_BYTES * 50 ** Number(trialMs < SMALL_MS / 4));
  let small = new Timing(given, method, bytes).timeOwn();
  if (small.own > SMALL_MS && bytes > LEAST_BYTES) {
    bytes = Math.max(LEAST_BYTES, Math.round((bytes * SMALL_MS) / small.own));
    small = new Timing(given, method, bytes).timeOwn();
  }
  const large = new Timing(given, method, 10 * bytes).timeOwn();
  const growth = (): number => large.own / small.own;
  for (let i = 0; i < RETRIES && growth() > MOST_GROWTH && large.own < 2000; i++) large.timeOwn();
  const ratio = Math.max(ratioOf(small), ratioOf(large));
  const equalRatios = [small, large].map(({ own, naive, naiveSetUp }) => own / (naive + naiveSetUp));
  const isExcused = growth() > MOST_GROWTH && naiveGrowth(given, method, bytes) > MOST_GROWTH;
  return {
    bytes,
    ms: [small.own, large.own],
    growth: isExcused ? undefined : growth(),
    equalGrowth: !isExcused && growth() > MOST_GROWTH ? onEqualTerms(given, method, bytes) : undefined,
    ratio: ratio || undefined,
    equalRatio: ratio > MOST_RATIO ? Math.max(...equalRatios) : undefined,
  };
}

/**
 * Two costs come with a longer text and do not grow with it. The garbage collector has to move many results, where a
 * few die young, so here those of ten calls on the smaller text are kept. And a pattern's RE2 object is made at its
 * first need, where the naive loop has all before it is timed, so here each set has seen its text once.
 */
function onEqualTerms(given: Case, method: Method, bytes: number): number {
  const [small, large] = [bytes, 10 * bytes].map((size) => new Timing(given, method, size));
  for (let i = 0; i < 2; i++) {
    small.timeOwn(10, small.text);
    large.timeOwn(1, large.text);
  }
  return large.own / small.own;
}

function ratioOf(timing: Timing): number {
  const ratio = (): number => (timing.own > RATIO_FROM_MS ? timing.own / timing.naive : 0);
  if (timing.own > RATIO_FROM_MS) timing.timeNaive(timing.own);
  for (let i = 0; i < RETRIES && ratio() > MOST_RATIO && timing.own < 2000; i++) timing.timeOwn();
  return ratio();
}

/** Whole words are promised to be as linear as the same patterns anywhere, whatever their edges would do to RE2. */
function naiveGrowth(given: Case, method: Method, bytes: number): number {
  const options = { ...given.options, wholeWords: false };
  const [small, large] = [bytes, 10 * bytes].map((size) => new Timing(given, method, size).timeOwn());
  small.timeNaive(Infinity, options).timeNaive(Infinity, options);
  return large.timeNaive(2 * MOST_GROWTH * small.naive, options).naive / small.naive;
}
