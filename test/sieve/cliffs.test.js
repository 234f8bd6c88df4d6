import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import RE2 from 're2';
import { compile } from 'resieve';
import { generatedCase, textOf, WORDS, writtenCases } from '../../build/bench/cliffs/cases.js';
import { Random } from '../../build/corpus/generate.js';
import { WordMachine } from '../../dist/engine/words/word-machine.js';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { buildSet } from '../../dist/set/build-set.js';
import { Subject } from '../../dist/text/subject.js';
import { checkCase } from '../support/differential.js';
import { check, seeds } from '../support/property.js';

// These count work and read no clock.

const TUNINGS = [
  DEFAULT_TUNING,
  { ...DEFAULT_TUNING, maxWindows: 4, hitAllowance: 1e6, loopAllowance: Infinity, passOverAllowance: 1 },
  { ...DEFAULT_TUNING, maxWindows: 4, probeSteps: 3, loopAllowance: 1e-3, firstBlock: 50 },
];

function checkHard(given, tuning) {
  const texts = [700, 40, 300].map((bytes) => String(textOf(given, bytes)));
  const options = { ...given.options, onInvalid: 'skip' };
  // The oracle reads accents only as the other generators write them, and long whole words only between spaces.
  if (options.ignoreAccents || (options.wholeWords && given.unit.includes('中'))) return;
  checkCase({ patterns: given.patterns, texts, options, tuning });
}

for (const given of writtenCases([3])) {
  test(`every method equals the naive loop on ${given.name}`, () => {
    for (const tuning of TUNINGS) checkHard(given, tuning);
  });
}

test('every method equals the naive loop on generated texts that are nothing but hits', () => {
  const property = fc.property(seeds, fc.constantFrom(...TUNINGS), (seed, tuning) =>
    checkHard(generatedCase(seed, [1, 5]), tuning),
  );
  check(property, 100);
});

test('whole words equal the naive loop where a search reads far ahead', () => {
  const words = fc.constantFrom('cat ', 'cat ', 'cat ', 'dogs ', 'dogs ', 'кот ', 'x', 'dog ', 'cats\n');
  const texts = fc.array(words, { minLength: 100, maxLength: 300 }).map((parts) => parts.join(''));
  const patterns = [
    'cat(?:.*?dog)?',
    '(c)at(?:(?:..)*(dog) x|.*dog dog dog)?',
    'кот.*xxx|(?:cat)',
    '\\w+(?:.{200}x)?',
  ];
  const tuning = { ...DEFAULT_TUNING, probeSteps: 0 };
  check(
    fc.property(
      texts,
      (text) => void checkCase({ patterns, texts: [text], options: { wholeWords: true }, tuning }),
    ),
    15,
  );
});

/** The sum of what `measure` says of each call of a method, while `work` runs. */
function sumOver(object, name, measure, work) {
  const original = object[name];
  let sum = 0;
  object[name] = function (...values) {
    const result = original.apply(this, values);
    sum += measure(result, ...values);
    return result;
  };
  try {
    work();
  } finally {
    object[name] = original;
  }
  return sum;
}

test('the end of a line is not read again for each whole word', () => {
  const text = 'cat dogs '.repeat(4444);
  const count = () =>
    assert.equal(compile(['cat(?:.*?dog)?'], { wholeWords: true }).count(text).get(0), 4444);
  const read = sumOver(WordMachine.prototype, 'skim', (end, _stage, _bytes, from) => end - from + 1, count);
  assert.ok(read > text.length && read < 20 * text.length, `${read} bytes were read`);
});

test('past the limit of windows, words with few matches need no engine', () => {
  const text = `${WORDS.join(' ')} `.repeat(20);
  const set = buildSet(WORDS, { wholeWords: true }, { ...DEFAULT_TUNING, maxWindows: 5000 });
  const searches = sumOver(
    set.runner.tracer,
    'search',
    () => 1,
    () => {
      assert.equal(set.replace(text, 'x'), 'x '.repeat(20_000));
      assert.deepEqual([...set.count(text).values()], Array(1000).fill(20));
    },
  );
  assert.equal(searches, 0);
});

test('count holds only so many windows', () => {
  const set = buildSet(['a', 'b\\d?'], {}, { ...DEFAULT_TUNING, maxWindows: 100 });
  set.count('');
  const { windows } = set.runner.inUse.where;
  const count = () => assert.deepEqual([...set.count('a b '.repeat(5000)).values()], [5000, 5000]);
  assert.equal(
    sumOver(windows, 'add', () => Number(windows.count > 100), count),
    0,
  );
});

test('a long match of RegExp that is passed over again and again is not found again and again', () => {
  const set = compile(['ab', '(?<=a)b.*'], { backtracking: true });
  const extract = () => assert.equal(set.extract('ab'.repeat(20_000)).length, 20_000);
  const found = sumOver(RegExp.prototype, 'exec', (match) => match?.[0].length ?? 0, extract);
  assert.ok(found > 40_000 && found < 30 * 40_000, `${found} characters were matched`);
});

test('whole words on RegExp get no lookarounds for scripts that the text lacks', () => {
  const set = compile(['kite(?! toy)'], { backtracking: true, wholeWords: true });
  const longest = () =>
    Math.max(...set.runner.engines.of(0).searchers.flatMap(({ source }) => source.length));
  assert.deepEqual([set.count('“kite” kites —kite').get(0), longest() < 100], [2, true]);
  assert.deepEqual([set.count('kiteé kite kiteж').get(0), longest() < 5000], [1, true]);
});

test('a long stretch of one class is not a hit at every byte for every run', () => {
  const patterns = Array.from({ length: 50 }, (_, n) => `\\b[0-9a-f]{${32 + n}}\\b`);
  const set = compile(patterns);
  const match = () => assert.deepEqual(set.match('0123456789abcdef'.repeat(8192)), []);
  const hits = sumOver(set.runner.sieve.runs, 'next', () => 1, match);
  assert.ok(hits > 0 && hits < 5 * 131_072, `${hits} hits`);
});

test('test stops at the first pattern that matches, however many hits the others have', () => {
  const patterns = ['end', ...Array.from({ length: 100 }, (_, n) => `ab\\w{0,${30 + n}}\\W`)];
  const text = Buffer.from(`${'ab'.repeat(100_000)}end`);
  const read = sumOver(
    RE2.prototype,
    'test',
    (_, bytes) => bytes.length,
    () => assert.ok(compile(patterns).test(text)),
  );
  assert.ok(read < 10 * text.length, `RE2 read ${read} bytes`);
});

test('a whole word whose threads combine in too many ways is tried start by start', () => {
  const random = new Random(1);
  const text = random.list(50_000, () => random.pick('abcdé  ')).join('');
  const options = { wholeWords: true };
  const count = () => assert.ok(compile(['.{80}'], options).count(text).get(0) > 400);
  assert.ok(sumOver(WordMachine.prototype, 'learnStep', () => 1, count) < 3000);
  const texts = [0, 3000, 6000].map((start) => text.slice(start, start + 3000));
  checkCase({
    patterns: ['.{80}', '(.{40})(.{30})d', '.{70}x'],
    texts,
    options,
    tuning: { ...DEFAULT_TUNING, probeSteps: 0 },
  });
});

test('a whole word that starts where a window ends is no dead end', () => {
  const set = buildSet(['<foo[a-z]{1,3}>'], { wholeWords: true });
  const engine = set.runner.engines.of(0);
  for (let start = 120; start < 136; start++) {
    const subject = new Subject().moveTo(Buffer.from(`${' '.repeat(start)}<fooa>`), 0, start + 6);
    const deadEnds = new Map();
    // The pass from all starts has been given up, so each start is tried.
    engine.stepsLeft = -1e9;
    assert.equal(engine.search(subject, 0, start, 1, deadEnds), undefined);
    assert.deepEqual(engine.search(subject, start, start + 6, 1, deadEnds), [start, start + 6]);
  }
});
