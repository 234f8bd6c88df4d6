import { compileTuned } from './build-set.js';
import { DEFAULT_TUNING } from './tuning.js';
import type { CompileOptions, Pattern, PatternSet } from './types.js';

/** Leaves room for the compact states within a table that 31 bits can index. */
const MAX_DENSE_BYTES = 2 ** 31;

/** @throws CompileError, which lists every bad pattern. */
export function compile<P extends Pattern>(
  patterns: Iterable<P>,
  options: CompileOptions = {},
): PatternSet<P> {
  const { automatonBytes: denseBytes = DEFAULT_TUNING.denseBytes } = options;
  if (typeof denseBytes !== 'number' || !(denseBytes >= 0 && denseBytes <= MAX_DENSE_BYTES)) {
    throw new RangeError(`automatonBytes must be a number from 0 to ${MAX_DENSE_BYTES}, not ${denseBytes}`);
  }
  return compileTuned(patterns, options, { ...DEFAULT_TUNING, denseBytes });
}
