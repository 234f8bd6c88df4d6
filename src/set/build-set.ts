// From the user's patterns and options to a set that has no plan yet.
import { abbreviate } from '../common/display.js';
import { LIMITS } from '../common/limits.js';
import { oneOf, requireCollection, warnOnce } from '../common/options.js';
import { finish, type Steps } from '../common/steps.js';
import type { CompileOptions, Text } from '../common/types.js';
import { re2 } from '../engine/re2.js';
import { misreadingsOf } from '../explain/misreadings.js';
import type { Catalog } from '../patterns/catalog.js';
import { checkPatterns } from '../patterns/check.js';
import { CompileError } from '../patterns/compile-error.js';
import { BadPattern, fieldOf, type Reading, readFlags, sourceOf } from '../patterns/spec.js';
import { DEFAULT_TUNING, type Tuning } from '../plan/tuning.js';
import { type Sample, Sampler } from '../sample/sampler.js';
import { batchOf } from '../text/batch.js';
import { unaccented } from '../text/unaccented.js';
import { CompiledSet } from './pattern-set.js';
import { Runner } from './runner.js';

export const COMPILE_OPTIONS: readonly (keyof CompileOptions)[] = [
  'flags',
  'anchor',
  'wholeWords',
  'ignoreAccents',
  'literal',
  'onInvalid',
  'backtracking',
  'sample',
  'automatonBytes',
];

/** Leaves room for the compact states within a table that 31 bits can index. */
const MAX_DENSE_BYTES = 2 ** 31;

/** All of `compile` but the plan, which a join makes from its first documents. */
export function buildSet<P>(patterns: Iterable<P>, options: CompileOptions, tuning?: Tuning): CompiledSet<P> {
  return finish(buildingSet(patterns, options, tuning));
}

export function* buildingSet<P>(
  patterns: Iterable<P>,
  options: CompileOptions,
  tuning = tuningFor(options),
): Steps<CompiledSet<P>> {
  const onInvalid = oneOf('onInvalid', options.onInvalid, ['throw', 'skip']);
  const reading = readingFor(options);
  // A broken install should show now, and not at whichever document first needs the engine.
  re2();
  const given = listPatterns(patterns);
  const catalog = yield* checkPatterns(given, reading);
  const { problems } = catalog.data;
  if (onInvalid === 'throw' && problems.length > 0) throw new CompileError(problems);
  const sample = options.sample === undefined ? undefined : takeSample(options.sample, catalog.size, reading);
  return new CompiledSet(given, new Runner(catalog, tuning, sample));
}

/** A program that never calls `explain` would not learn that a rule of another dialect misses its matches. */
export function warnOfMisreadings(patterns: readonly unknown[], catalog: Catalog): void {
  for (let pattern = 0; catalog.data.reading.backtracking && pattern < catalog.size; pattern++) {
    const index = catalog.data.firstIndices[pattern];
    const given = patterns[index];
    const isText = typeof (fieldOf(given, 'pattern') ?? given) === 'string';
    const [misreading] = isText ? misreadingsOf(catalog, pattern, given) : [];
    if (!misreading) continue;
    warnOnce(
      `resieve: pattern ${index}, /${abbreviate(sourceOf(given))}/: ${misreading} (explain() lists all such)`,
    );
    return;
  }
}

export function tuningFor({
  automatonBytes: denseBytes = DEFAULT_TUNING.denseBytes,
}: CompileOptions): Tuning {
  if (typeof denseBytes !== 'number' || !(denseBytes >= 0 && denseBytes <= MAX_DENSE_BYTES)) {
    throw new RangeError(`automatonBytes must be a number from 0 to ${MAX_DENSE_BYTES}, not ${denseBytes}`);
  }
  return { ...DEFAULT_TUNING, denseBytes };
}

function readingFor(options: CompileOptions): Reading {
  const flags = options.flags ?? '';
  try {
    readFlags(flags);
  } catch (error) {
    throw error instanceof BadPattern ? new TypeError(`the option flags: ${error.message}`) : error;
  }
  const [wholeWords, ignoreAccents, literal, backtracking] = (
    ['wholeWords', 'ignoreAccents', 'literal', 'backtracking'] as const
  ).map((name) => oneOf(name, options[name], [false, true]));
  const anchor = oneOf<Reading['anchor']>('anchor', options.anchor, ['unanchored', 'start', 'both']);
  return { flags, anchor, wholeWords, ignoreAccents, literal, backtracking };
}

function listPatterns<P>(patterns: Iterable<P>): P[] {
  requireCollection('patterns', patterns);
  if (Array.isArray(patterns) && patterns.length <= LIMITS.patterns) return [...patterns];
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

function takeSample(texts: Iterable<Text>, patterns: number, { ignoreAccents }: Reading): Sample {
  requireCollection('sample', texts);
  const sampler = new Sampler(patterns);
  for (const text of texts) {
    if (text !== null && text !== undefined)
      sampler.add(ignoreAccents ? unaccented.of(batchOf(text)) : batchOf(text));
    if (sampler.full) break;
  }
  unaccented.release();
  return sampler.sample;
}
