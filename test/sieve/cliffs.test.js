import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import RE2 from 're2';
import { generatedCase, textOf, WORDS, writtenCases } from '../../build/bench/cliffs/cases.js';
import { Random } from '../../build/corpus/generate.js';
import { DeadEnds } from '../../dist/engine/words/dead-ends.js';
import { WordMachine } from '../../dist/engine/words/word-machine.js';
import { compile } from '../../dist/index.js';
import { engineCost } from '../../dist/plan/costs.js';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { buildSet } from '../../dist/set/build-set.js';
import { Subject } from '../../dist/text/subject.js';
import { checkCase } from '../support/differential.js';
import { check, seeds } from '../support/property.js';

// These count work, and time nothing.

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

test('whole words equal the naive loop where dead ends lie many kilobytes apart', () => {
  const words = fc.constantFrom('cat ', 'cat ', 'dogs ', 'кот ', 'x', 'dog ', `${'hay'.repeat(1000)} `);
  const texts = fc.array(words, { minLength: 50, maxLength: 80 }).map((parts) => parts.join(''));
  const patterns = ['cat(?:.*dog dog x)?', 'кот.*xxx|cat'];
  const options = { wholeWords: true };
  const tuning = { ...DEFAULT_TUNING, probeSteps: 0 };
  check(
    fc.property(texts, (text) => void checkCase({ patterns, texts: [text], options, tuning })),
    5,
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

function bytesScanned({ runner }, work) {
  const soFar = () => runner.sieve.tenant.home?.scanners[0].scanned ?? 0;
  const before = soFar();
  work();
  return soFar() - before;
}

test('the end of a line is not read again for each whole word', () => {
  const text = 'cat dogs '.repeat(4444);
  const count = () =>
    assert.equal(compile(['cat(?:.*?dog)?'], { wholeWords: true }).count(text).get(0), 4444);
  const read = sumOver(WordMachine.prototype, 'skim', (end, _stage, _bytes, from) => end - from + 1, count);
  assert.ok(read > text.length && read < 20 * text.length, `${read} bytes were read`);
});

test('nor is the rest of a long text read again for each of its stretches', () => {
  const text = `cat ${'some hay. '.repeat(100)}`.repeat(600);
  const count = () => assert.equal(compile(['cat(?:.*z)?'], { wholeWords: true }).count(text).get(0), 600);
  const read = sumOver(WordMachine.prototype, 'skim', (end, _stage, _bytes, from) => end - from + 1, count);
  assert.ok(read > text.length && read < 8 * text.length, `${read} bytes were read`);
});

test('dead ends near a start are forgotten once it is far behind', () => {
  const [deadEnds, threads] = [new DeadEnds(), [4]];
  deadEnds.startAt(0);
  const marks = [deadEnds.markFrom(100), deadEnds.markFrom(1e6)];
  for (const mark of marks) deadEnds.add(mark, threads);
  const known = () => marks.map((mark) => deadEnds.hasAll(mark, threads));
  assert.deepEqual(known(), [true, true]);
  deadEnds.startAt(500_000);
  assert.deepEqual(known(), [false, true]);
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

test('RegExp does not read a long word that is no match again from each of its letters', () => {
  const set = compile(['(?<!\\$)\\d+'], { backtracking: true, wholeWords: true });
  const count = () => assert.deepEqual([...set.count(`${'1'.repeat(5000)}a 12`).values()], [1]);
  // A search that comes back without the word has tried all of its starts, unless its own start is guarded.
  const runs = sumOver(RegExp.prototype, 'exec', (match) => Number(match?.[0].length > 4000), count);
  assert.ok(runs > 0 && runs < 10, `${runs} long matches`);
});

test('nor from the middle of each astral letter, nor is a leading lookahead tried inside a word', () => {
  for (const [pattern, text] of [
    ['(?<!^)\\S+', '𝐀'.repeat(2000)],
    ['(?=.*\\d)[a-z]+', `${'a'.repeat(4000)}1`],
  ]) {
    const set = compile([pattern], { backtracking: true, wholeWords: true });
    const runs = sumOver(
      set.runner.engines.of(0),
      'exec',
      () => 1,
      () => assert.equal(set.test(text), false),
    );
    assert.ok(runs > 0 && runs < 10, `${runs} runs of ${pattern}`);
  }
});

test('a long stretch of one class is not a hit at every byte for every run', () => {
  const patterns = Array.from({ length: 50 }, (_, n) => `\\b[0-9a-f]{${32 + n}}\\b`);
  const set = compile(patterns);
  assert.deepEqual(set.match('0123456789abcdef'.repeat(8192)), []);
  const runs = set.runner.sieve.costs.work / engineCost(131_072);
  assert.ok(runs > 0 && runs < 2 * patterns.length, `the work of ${runs} runs`);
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

test('and that pattern is run once the hits have cost one run', (t) => {
  // By this clock, the engines lose every trial.
  let now = 0;
  t.mock.method(performance, 'now', () => now++);
  const set = compile(['end', 'ab\\w{0,30}\\W', 'ab\\w{0,31}\\W', 'ab\\w{0,32}\\W', 'ab\\w{0,33}\\W']);
  const text = `${'ab'.repeat(1e6)}end`;
  assert.ok(set.test(text));
  const runs = set.runner.sieve.costs.work / engineCost(text.length);
  assert.ok(runs > 1 && runs < 3, `the work of ${runs} runs`);
});

// The probe looks for it in the shorter text, and RE2 in the longer.
for (const text of ['ab'.repeat(500), 'ab'.repeat(600)]) {
  test(`where the first pattern keeps matching, the hits of the others are not looked at in each document of ${text.length} bytes`, () => {
    const set = compile(['\\w', ...Array.from({ length: 20 }, (_, n) => `ab\\w{0,${30 + n}}\\W`)]);
    const scanned = bytesScanned(set, () => {
      for (let i = 0; i < 200; i++) assert.equal(set.first(text), 0);
    });
    assert.ok(scanned < 10 * text.length, `${scanned} bytes were scanned`);
    const other = bytesScanned(set, () => assert.equal(set.first('   '), -1));
    assert.deepEqual([other, set.runner.sieve.ledger.favoursEngines], [3, false]);
  });
}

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
    const deadEnds = new DeadEnds();
    // The pass from all starts has been given up, so each start is tried.
    engine.stepsLeft = -1e9;
    assert.equal(engine.search(subject, 0, start, 1, deadEnds), undefined);
    assert.deepEqual(engine.search(subject, start, start + 6, 1, deadEnds), [start, start + 6]);
  }
});

test('RegExp is not run on a text without its literal, however many hits the other patterns have', () => {
  const others = Array.from({ length: 20 }, (_, n) => `ab\\w{0,${30 + n}}\\W`);
  const set = compile(['(?<!x)\\w+@example\\.com', ...others], { backtracking: true });
  const runsOn = (texts) => {
    const ask = () => {
      for (const text of texts) for (const method of ['test', 'first', 'match', 'count']) set[method](text);
    };
    const runs = (_, subject) => Number(!subject.string.includes('@'));
    const engine = set.runner.engines.of(0);
    return sumOver(engine, 'test', runs, ask) + sumOver(engine, 'search', runs, ask);
  };
  assert.equal(runsOn(['ab'.repeat(5000), ...Array(500).fill('ab'.repeat(100))]), 0);
  assert.deepEqual(set.match(`${'ab'.repeat(5000)} me@example.com`).slice(0, 2), [0, 1]);
});

test('the hits of RegExp, which go on in a turn of the engines, do not make it last', () => {
  const set = compile(['(?<!x)user\\w*', 'kite\\d+'], { backtracking: true });
  const text = 'xuser '.repeat(20);
  set.match(text);
  const { rival, stint } = set.runner.sieve.ledger;
  rival.credit = 1e9;
  stint.fill(0);
  set.match(text);
  const [work, bytes, documents] = stint;
  assert.deepEqual([bytes, documents, rival.credit < 1e9], [text.length, 1, true]);
  assert.ok(work < set.runner.sieve.costs.work / 2);
});

test('words that must be a whole text cost nothing where the engines take a document', () => {
  const patterns = [...Array.from({ length: 5000 }, (_, n) => `^id${n}$`), 'ab\\w{0,30}\\W'];
  const set = buildSet(patterns, {}, { ...DEFAULT_TUNING, loopAllowance: 1e-3, patience: Infinity });
  const { ledger } = set.runner.sieve;
  const match = () => {
    for (let i = 0; i < 100; i++) assert.deepEqual(set.match('ab'.repeat(100)), []);
  };
  const looks = sumOver(ledger, 'isOpen', () => 1, match);
  assert.ok(looks > 0 && looks < 1000, `${looks} looks at a pattern`);
});

test('a start at which a pattern prefers to be empty does not have its next long match found', () => {
  const text = Buffer.from('c ab '.repeat(4000));
  const extract = () => assert.equal(compile(['ab', 'b.*|c*?']).extract(text).length, 4000);
  const found = sumOver(RE2.prototype, 'exec', (match) => match?.[0].length ?? 0, extract);
  assert.ok(found < 30 * text.length, `${found} bytes were matched`);
});

test('a whole word keeps few dead ends for a long text', () => {
  const text = `key end ${'some hay. '.repeat(100_000)}`;
  const extract = () => assert.equal(compile(['key .*end'], { wholeWords: true }).extract(text).length, 1);
  const kept = sumOver(DeadEnds.prototype, 'add', () => 1, extract);
  assert.ok(kept > 0 && kept < 500, `${kept} dead ends`);
});

test('a character far up in Unicode does not make the machines of many whole words start over', () => {
  const patterns = Array.from(
    { length: 700 },
    (_, n) => `(?:[a-z]{${1 + (n % 26)}}|\\d{${1 + Math.floor(n / 26)}})?`,
  );
  const set = buildSet(patterns, { wholeWords: true }, { ...DEFAULT_TUNING, probeSteps: 0 });
  const count = () => set.count('hello，world 12');
  const learnt = () => sumOver(WordMachine.prototype, 'learnStep', () => 1, count);
  // The second call may have to make up for machines that were dropped in the first.
  const [first, , third] = [learnt(), learnt(), learnt()];
  assert.deepEqual([first > 0, third], [true, 0]);
});

/** The share of the texts that a set scans, by a clock on which so many first steps take 3 µs, and the others half a µs. */
function shareScanned(t, set, texts, coldSteps) {
  let [now, steps] = [0, 0];
  t.mock.method(performance, 'now', () => {
    now += steps++ < coldSteps ? 0.003 : 0.0005;
    return now;
  });
  const match = () => {
    for (const text of texts) assert.deepEqual(set.match(text), []);
  };
  return bytesScanned(set, match) / texts.join('').length;
}

const UNPLANNED = { ...DEFAULT_TUNING, patience: Infinity };

test('the call of an engine that reads next to nothing is not taken for the cost of its bytes', (t) => {
  const patterns = Array.from({ length: 100 }, (_, n) => `${'a'.repeat(n % 2)}${n}  $`);
  const set = buildSet([...patterns, '  $'], {}, UNPLANNED);
  assert.ok(shareScanned(t, set, [`${' '.repeat(4e6)}x`], 0) < 0.2);
});

test('the engines win against hits that are only watched, also if their first runs are cold', (t) => {
  const set = buildSet(['a.*b\\d'], {}, UNPLANNED);
  const share = shareScanned(t, set, Array(4000).fill('ab'.repeat(50)), 20);
  assert.ok(share > 0 && share < 0.5, `${share} was scanned`);
});
