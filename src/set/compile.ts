// The public ways to a compiled set.

import { warnOfSlips } from '../common/options.js';
import { finish, finishAsync, type Steps } from '../common/steps.js';
import type { Collection, CompileOptions, Pattern, Rule } from '../common/types.js';
import { Catalog } from '../patterns/catalog.js';
import { type Cache, openSet } from '../saved/saved-set.js';
import { type AnySet, buildingSet, COMPILE_OPTIONS, tuningFor, warnOfMisreadings } from './build-set.js';
import { CompiledSet } from './pattern-set.js';
import { rulesFromCache } from './rules/build-rules.js';
import type { RuleCache } from './rules/rule-set.js';
import { Runner } from './runner.js';
import type { PatternSet } from './types.js';

function* compiling<P>(patterns: Iterable<P>, options: CompileOptions, takesRules = true): Steps<AnySet<P>> {
  const set = yield* buildingSet(patterns, options, undefined, takesRules);
  warnOfMisreadings(set);
  yield* set.runner.makeFirstPlan();
  return set;
}

/**
 * Compiles patterns and rules into a set that matches them all at once.
 *
 * @throws CompileError, which lists every bad one.
 */
export function compile<P extends Pattern | Rule>(
  patterns: Collection<P>,
  options: CompileOptions = {},
): PatternSet<P> {
  warnOfSlips(options, COMPILE_OPTIONS);
  return finish(compiling(patterns, options));
}

/** Like `compile`, in slices of a few milliseconds that leave the event loop free. */
export async function compileAsync<P extends Pattern | Rule>(
  patterns: Collection<P>,
  options: CompileOptions & { signal?: AbortSignal } = {},
): Promise<PatternSet<P>> {
  warnOfSlips(options, [...COMPILE_OPTIONS, 'signal']);
  return finishAsync(compiling(patterns, options), options.signal);
}

/**
 * Opens what `set.save()` gave. Its plan is made again if another version of resieve, re2 or Unicode saved it.
 *
 * @throws Error if the bytes are cut off, damaged or no saved set.
 */
export function load<P = Pattern>(saved: Uint8Array): PatternSet<P> {
  const { patterns, options, hasRules, cache } = openSet(saved);
  if (!cache) return finish(compiling(patterns as P[], options, hasRules));
  if (hasRules) return rulesFromCache(patterns as P[], cache as RuleCache, tuningFor(options));
  const { catalog, plan } = cache as Cache;
  const runner = new Runner(new Catalog(catalog), tuningFor(options));
  runner.use(plan);
  return new CompiledSet(patterns as P[], runner);
}
