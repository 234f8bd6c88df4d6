// From the user's rules and patterns to a set that has no plan yet.
import { requireCollection } from '../../common/options.js';
import { finish, type Steps } from '../../common/steps.js';
import type { Problem } from '../../common/types.js';
import { Catalog } from '../../patterns/catalog.js';
import { checkPatterns } from '../../patterns/check.js';
import { CompileError } from '../../patterns/compile-error.js';
import { type Reading, toSpec } from '../../patterns/spec.js';
import type { Tuning } from '../../plan/tuning.js';
import { leavesAt, type Rules } from '../../rules/code.js';
import { chooseDeferred } from '../../rules/deferred.js';
import { keyOf } from '../../rules/read/leaves.js';
import { RuleReader } from '../../rules/read/reader.js';
import { type FieldBatch, FieldBatchBuilder } from '../../text/field-batch.js';
import { addDocument } from '../../text/record-reader.js';
import { RuleRunner } from './rule-runner.js';
import { type RuleCache, RuleSet } from './rule-set.js';

/** Of all fields together. A short field would never fill its sample. */
const SAMPLE_BYTES = 1 << 22;
const BYTES_PER_DOCUMENT = 32;

const indicesOf = (problems: readonly Problem[]): Set<number> => new Set(problems.map(({ index }) => index));

/** Each rule that has a bad leaf gets a problem, with that leaf's place. Only those are read again. */
function* problemsOf(
  given: readonly unknown[],
  reader: RuleReader,
  rules: Rules,
  { data }: Catalog,
): Steps<Problem[]> {
  if (data.problems.length === 0) return reader.problems;
  const faults = new Map(
    data.problems.map(({ index, message }) => [
      keyOf(toSpec(reader.leaves.patterns[index], data.reading)),
      message,
    ]),
  );
  const bad = indicesOf(data.problems);
  const again = new RuleReader(given, data.reading, faults);
  const isSound = (index: number): boolean =>
    !leavesAt(rules.code, rules.roots[index]).some((leaf) => bad.has(leaf));
  yield* again.read({ has: isSound });
  return [...reader.problems, ...again.problems].sort((a, b) => a.index - b.index);
}

export function* buildingRules<P>(
  given: readonly P[],
  reading: Reading,
  tuning: Tuning,
  { skips, sample }: { skips: boolean; sample: Iterable<unknown> | undefined },
): Steps<RuleSet<P>> {
  let reader = new RuleReader(given, reading);
  let rules = yield* reader.read();
  let catalog = yield* checkPatterns(reader.leaves.patterns, reading);
  const problems = yield* problemsOf(given, reader, rules, catalog);
  if (problems.length > 0) {
    if (!skips) throw new CompileError(problems);
    // Without the bad rules, their leaves are not run and their fields are not read.
    reader = new RuleReader(given, reading);
    rules = yield* reader.read(indicesOf(problems));
    catalog = yield* checkPatterns(reader.leaves.patterns, reading);
  }
  const runner = new RuleRunner(rules, catalog, yield* chooseDeferred(rules, catalog), tuning);
  if (sample !== undefined) runner.leafRunners.learnFrom(sampleOf(sample, runner));
  return new RuleSet(given, problems, reader.written, runner);
}

/** The rules are read again, which is quick. Checking and planning their leaves is not. */
export function rulesFromCache<P>(given: readonly P[], cache: RuleCache, tuning: Tuning): RuleSet<P> {
  const reader = new RuleReader(given, cache.catalog.reading);
  const rules = finish(reader.read(indicesOf(cache.problems)));
  const runner = new RuleRunner(rules, new Catalog(cache.catalog), cache.deferred, tuning);
  runner.leafRunners.use(cache.plans);
  return new RuleSet(given, cache.problems, reader.written, runner);
}

function sampleOf(documents: Iterable<unknown>, runner: RuleRunner): FieldBatch {
  requireCollection('sample', documents);
  const batch = new FieldBatchBuilder(runner.columnsFor(['text']));
  for (const document of documents) {
    addDocument(document, batch, batch.count);
    if (batch.used + BYTES_PER_DOCUMENT * batch.count > SAMPLE_BYTES) break;
  }
  return batch;
}
