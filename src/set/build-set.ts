// From the user's patterns and options to a set that has no plan yet.

import { abbreviate } from '../common/display.js';
import { LIMITS } from '../common/limits.js';
import { oneOf, requireCollection, warnOnce } from '../common/options.js';
import { finish, type Steps } from '../common/steps.js';
import type { CompileOptions, Text } from '../common/types.js';
import { re2 } from '../engine/re2.js';
import { misreadingsOf } from '../explain/misreadings.js';
import { checkPatterns } from '../patterns/check.js';
import { CompileError } from '../patterns/compile-error.js';
import { BadPattern, fieldOf, isRule, type Reading, readFlags, sourceOf } from '../patterns/spec.js';
import { DEFAULT_TUNING, type Tuning } from '../plan/tuning.js';
import { type Sample, Sampler } from '../sample/sampler.js';
import { batchOf } from '../text/batch.js';
import { unaccented } from '../text/unaccented.js';
import { CompiledSet } from './pattern-set.js';
import { buildingRules } from './rules/build-rules.js';
import { RuleSet } from './rules/rule-set.js';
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

export type AnySet<P> = CompiledSet<P> | RuleSet<P>;

/** All of `compile` but the plan, which a join makes from its first documents. */
export function buildSet<P>(patterns: Iterable<P>, options: CompileOptions, tuning?: Tuning): AnySet<P> {
  return finish(buildingSet(patterns, options, tuning));
}

/** Without `takesRules`, a rule is a bad pattern. */
export function* buildingSet<P>(
  patterns: Iterable<P>,
  options: CompileOptions,
  tuning = tuningFor(options),
  takesRules = true,
): Steps<AnySet<P>> {
  const skips = oneOf('onInvalid', options.onInvalid, ['throw', 'skip']) === 'skip';
  const reading = readingFor(options);
  // A broken install should show now, and not at whichever document first needs the engine.
  re2();
  const given = listPatterns(patterns);
  if (takesRules && given.some(isRule))
    return yield* buildingRules(given, reading, tuning, { skips, sample: options.sample });
  const catalog = yield* checkPatterns(given, reading);
  const { problems } = catalog.data;
  if (!skips && problems.length > 0) throw new CompileError(problems);
  const texts = options.sample as Iterable<Text> | undefined;
  const sample = texts === undefined ? undefined : takeSample(texts, catalog.size, reading);
  return new CompiledSet(given, new Runner(catalog, tuning, sample));
}

/** What the indices of a set's catalog stand for: its patterns, or with rules their leaves. */
function catalogedIn<P>(set: AnySet<P>): readonly unknown[] {
  return set instanceof RuleSet ? set.written.leaves : set.patterns;
}

/** A program that never calls `explain` would not learn that what is written in another dialect misses its matches. */
export function warnOfMisreadings<P>(set: AnySet<P>): void {
  const { catalog } = set.runner;
  const written = set instanceof RuleSet ? set.written : undefined;
  const [doubt] = written?.doubts ?? [];
  if (doubt) warnOnce(`resieve: rule ${doubt.index}: ${doubt.message} (explain() lists all such)`);
  for (let pattern = 0; catalog.data.reading.backtracking && pattern < catalog.size; pattern++) {
    const index = catalog.data.firstIndices[pattern];
    const given = catalogedIn(set)[index];
    const isText = typeof (fieldOf(given, 'pattern') ?? given) === 'string';
    const [misreading] = isText ? misreadingsOf(catalog, pattern, given) : [];
    if (!misreading) continue;
    const name = written ? `rule ${written.firstRules[index]}` : `pattern ${index}`;
    warnOnce(`resieve: ${name}, /${abbreviate(sourceOf(given))}/: ${misreading} (explain() lists all such)`);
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
