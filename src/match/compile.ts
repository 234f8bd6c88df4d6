import { LIMITS } from '../limits.js';
import { Frequencies } from '../plan/frequencies.js';
import { Sampler } from '../plan/sampler.js';
import type { Anchor } from '../syntax/parse.js';
import { Catalog } from './catalog.js';
import { CompileError } from './compile-error.js';
import { Matcher } from './matcher.js';
import { oneOf, requireCollection } from './options.js';
import { CompiledSet, type PatternSet, type Recipe } from './pattern-set.js';
import { BadPattern, type Pattern, readFlags } from './patterns.js';
import { re2 } from './re2.js';
import { Subject, type Text } from './subject.js';
import { DEFAULT_TUNING, type Tuning } from './tuning.js';

export interface CompileOptions {
  /** Of i, m and s, for the patterns that name none of their own. */
  flags?: string;
  /** Default 'unanchored', like SQL's RLIKE. */
  anchor?: Anchor;
  /** Default 'throw'. With 'skip', bad patterns match nothing and are listed in `problems`. */
  onInvalid?: 'throw' | 'skip';
  /** Runs on RegExp what RE2 refuses, such as lookarounds. It gives up linear time for those patterns. */
  backtracking?: boolean;
  /** Typical documents, for the planner's statistics. Only the first few megabytes are read. */
  sample?: Iterable<Text>;
  /** Bytes for the automaton's fast states; the others take a compact form. Default 32 MiB. */
  automatonBytes?: number;
}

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

/** Leaves room for the compact states within a table that 31 bits can index. */
const MAX_DENSE_BYTES = 2 ** 31;

export function compileTuned<P>(
  patterns: Iterable<P>,
  options: CompileOptions,
  tuning: Tuning,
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
  const matcher = new Matcher(catalog.distinct, new Frequencies(sample), tuning);
  const recipe = {
    specs: catalog.specs,
    options: catalogOptions,
    tuning,
    sample,
    compileMs: performance.now() - start,
  };
  return new CompiledSet(given, catalog, matcher, recipe);
}

/** A set with the same indices and answers as the one that `recipe` came from. */
export function recompile(recipe: Recipe): PatternSet<unknown> {
  const { specs, options, tuning, sample } = recipe;
  const catalog = new Catalog(specs, options);
  const frequencies = new Frequencies(sample && Buffer.from(sample));
  return new CompiledSet(specs, catalog, new Matcher(catalog.distinct, frequencies, tuning), recipe);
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
