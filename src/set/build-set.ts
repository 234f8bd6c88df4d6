import { LIMITS } from '../common/limits.js';
import { oneOf, requireCollection } from '../common/options.js';
import type { CompileOptions, PatternSet, Text } from '../common/types.js';
import { re2 } from '../engine/re2.js';
import { Catalog } from '../patterns/catalog.js';
import { CompileError } from '../patterns/compile-error.js';
import { BadPattern, readFlags } from '../patterns/spec.js';
import { Sampler } from '../plan/sampler.js';
import { DEFAULT_TUNING, type Tuning } from '../sieve/tuning.js';
import type { Anchor } from '../syntax/parse.js';
import { Subject } from '../text/subject.js';
import { CompiledSet, type Recipe } from './pattern-set.js';

/** Leaves room for the compact states within a table that 31 bits can index. */
const MAX_DENSE_BYTES = 2 ** 31;

/** All of `compile` but the plan, which a thread that leaves the matching to workers never needs. */
export function buildSet<P>(
  patterns: Iterable<P>,
  options: CompileOptions,
  tuning = tuningFor(options),
): CompiledSet<P> {
  const onInvalid = oneOf('onInvalid', options.onInvalid, ['throw', 'skip']);
  const catalogOptions = {
    flags: defaultFlags(options.flags),
    anchor: oneOf<Anchor>('anchor', options.anchor, ['unanchored', 'start', 'both']),
    backtracking: oneOf('backtracking', options.backtracking, [false, true]),
  };
  // A broken install should show now, and not at whichever document first needs the engine.
  re2();
  const given = listPatterns(patterns);
  const start = performance.now();
  const catalog = new Catalog(given, catalogOptions);
  if (onInvalid === 'throw' && catalog.problems.length > 0) throw new CompileError(catalog.problems);
  const sample = options.sample === undefined ? undefined : takeSample(options.sample);
  const recipe = { specs: catalog.specs, options: catalogOptions, tuning, sample };
  return new CompiledSet(given, catalog, recipe, performance.now() - start);
}

/** A set with the same indices and answers as the one that `recipe` came from. */
export function recompile(recipe: Recipe): PatternSet<unknown> {
  return new CompiledSet(recipe.specs, new Catalog(recipe.specs, recipe.options), recipe);
}

function tuningFor({ automatonBytes: denseBytes = DEFAULT_TUNING.denseBytes }: CompileOptions): Tuning {
  if (typeof denseBytes !== 'number' || !(denseBytes >= 0 && denseBytes <= MAX_DENSE_BYTES)) {
    throw new RangeError(`automatonBytes must be a number from 0 to ${MAX_DENSE_BYTES}, not ${denseBytes}`);
  }
  return { ...DEFAULT_TUNING, denseBytes };
}

function defaultFlags(flags: string | undefined): string {
  try {
    return readFlags(flags ?? '');
  } catch (error) {
    throw error instanceof BadPattern ? new TypeError(`the option flags: ${error.message}`) : error;
  }
}

function listPatterns<P>(patterns: Iterable<P>): P[] {
  requireCollection('patterns', patterns);
  const list: P[] = [];
  for (const pattern of patterns) {
    if (list.push(pattern) > LIMITS.patterns) {
      throw new RangeError(
        `there are more patterns than the limit of ${LIMITS.patterns}: split them into several sets`,
      );
    }
  }
  return list;
}

function takeSample(texts: Iterable<Text>): Buffer {
  requireCollection('sample', texts);
  const sampler = new Sampler();
  for (const text of texts) {
    if (text !== null && text !== undefined) sampler.add(new Subject(text).bytes);
    if (sampler.full) break;
  }
  return sampler.sample;
}
