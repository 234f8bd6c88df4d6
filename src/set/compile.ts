import type { CompileOptions, Pattern, PatternSet } from '../common/types.js';
import { buildSet } from './build-set.js';

/** @throws CompileError, which lists every bad pattern. */
export function compile<P extends Pattern>(
  patterns: Iterable<P>,
  options: CompileOptions = {},
): PatternSet<P> {
  const set = buildSet(patterns, options);
  set.plan();
  return set;
}
