import assert from 'node:assert/strict';
import test from 'node:test';
import { identifiers, Language, letters, Random, shapesOnly } from '../../build/corpus/generate.js';
import { compile } from '../../dist/index.js';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { buildSet } from '../../dist/set/build-set.js';
import { naive } from '../support/oracle.js';

// These count work and read no clock.

for (const script of ['latin', 'cyrillic', 'greek']) {
  test(`the filter filters ${script} text, with the i flag too`, () => {
    const language = new Language(script, new Random(5));
    const documents = language.documents(30, 1000).map((text, i) => (i % 2 ? text.toUpperCase() : text));
    const patterns = language.topics(300).map(({ pattern }) => ({ pattern, flags: 'i' }));
    const set = compile(patterns);
    const { unfiltered, analysis } = set.explain(documents);
    assert.deepEqual(
      documents.map((text) => set.match(text)),
      documents.map(naive(patterns).match),
    );
    assert.deepEqual(unfiltered, []);
    assert.ok(analysis.matches > 100);
    assert.ok(analysis.candidates < 1.2 * analysis.matches);
    assert.ok(analysis.bytesVerified < analysis.bytes);
  });
}

test('a finite set of strings needs no engine', () => {
  const { analysis } = compile(['\\barch\\b', '(?i)colou?r', 'SK\\d']).explain([
    'search arch COLOR',
    'sk1 march',
  ]);
  assert.deepEqual([analysis.matches, analysis.candidates, analysis.engineCalls], [2, 2, 0]);
});

test('the branches that a probe passes over count as work', () => {
  const [few, many] = [4, 200].map((count) => {
    const branches = Array.from({ length: count }, (_, n) => `[a-m]\\d{${n + 1}}`);
    return compile([`needle(?:${branches.join('|')})`]).explain(['needle- '.padEnd(5000, '.')]).analysis;
  });
  assert.deepEqual([few.hits, many.hits, many.engineCalls], [1, 1, 0]);
  assert.ok(many.cost > 4 * few.cost, `${many.cost} against ${few.cost}`);
});

test('RE2 reads only a window around the hit', () => {
  // Of a letter beyond the first two planes, only RE2 is sure.
  const filler = 'some other words. '.repeat(5000);
  const { analysis } = compile(['needle\\pL+']).explain([`${filler}needle𠀀 ${filler}`]);
  assert.deepEqual([analysis.matches, analysis.engineCalls, analysis.bytesVerified], [1, 1, 10]);
});

test('a gap is not crossed unless the other literal is on the line', () => {
  const text = `cat ${'x'.repeat(20_000)}\ndog ${'x'.repeat(20_000)} cat`;
  assert.deepEqual(compile(['cat.*dog', '(?s)dog.*cow']).candidates(text), []);
});

test('a run of one class stands in for a literal', () => {
  const { unfiltered, analysis } = compile(['\\b[0-9a-f]{32}\\b']).explain([
    'a faded cafe '.repeat(1000),
    'ab'.repeat(16),
  ]);
  assert.deepEqual([unfiltered, analysis.matches, analysis.engineCalls], [[], 1, 0]);
});

test('patterns without literals give the same answers together and apart', () => {
  const patterns = shapesOnly(new Random(1), 70);
  const documents = new Language('latin', new Random(2)).documents(100, 100);
  const set = compile(patterns);
  assert.deepEqual(
    documents.map((text) => set.match(text)),
    documents.map(naive(patterns).match),
  );
  assert.ok(set.explain(documents).analysis.matches > 0);
});

const ALL_HITS = {
  'a gap': [['q.*z\\d\\b'], 'qz1'],
  'a gap with its literals reversed': [['qz.*zq\\b'], 'zqz'],
  'long bounded repeats': [['q.{0,1000}z\\b', 'q[qz]{500,900}\\W'], 'qz'],
  'nested literals': [Array.from({ length: 60 }, (_, n) => `${'q'.repeat(n + 1)}\\W`), 'q'],
  'a choice that multiplies': [['(?:q|qq|qqq)+\\W'], 'q'],
};

for (const [name, [patterns, unit]] of Object.entries(ALL_HITS)) {
  test(`work stays linear on text that is all hits: ${name}`, () => {
    const [small, large] = [30_000, 300_000].map((length) => {
      // Replanning would take these patterns out of the filter, which is the thing under test.
      const set = buildSet(patterns, {}, { ...DEFAULT_TUNING, patience: Infinity });
      const { analysis } = set.explain([`${unit.repeat(length / unit.length)}c`]);
      assert.equal(analysis.matches, 0);
      assert.ok(analysis.hits > 0);
      assert.ok(analysis.bytesVerified <= 1.5 * patterns.length * length);
      return analysis.cost;
    });
    assert.ok(large < 12 * small, `${large} against ${small}`);
  });
}

test('count is right past the number of windows that are kept', () => {
  assert.deepEqual([...compile(['needle']).count('needle and some hay, '.repeat(70_000))], [[0, 70_000]]);
});

test('a poor first guess heals by itself, and a sample avoids it', () => {
  const patterns = identifiers(new Random(3), 100).map((_, n) => `zqxjzqxj-${n}[a-z]+ tease`);
  const document = `${patterns.map((_, n) => `zqxjzqxj-${n}x`).join(' ')} `.repeat(20);
  const hitsOf = (set) => set.explain([document]).analysis.hits;
  const set = compile(patterns);
  const before = hitsOf(set);
  for (let i = 0; i < 1000; i++) assert.deepEqual(set.match(`${document}zqxjzqxj-7x tease`), [7]);
  assert.ok(before >= 2000);
  assert.ok([1, 2].includes(set.explain().replans));
  assert.equal(hitsOf(set), 0);
  assert.equal(hitsOf(compile(patterns, { sample: [document] })), 0);
});

test('a whole word inside other words, or a name without its capital, is no hit', () => {
  const { analysis } = compile(['\\bart\\b', 'RNA', '\\bten\\b.*dog']).explain([
    'a smart artist, external and often tender. '.repeat(100),
    'art',
    'mRNA',
  ]);
  assert.deepEqual([analysis.hits, analysis.matches], [2, 2]);
});

test('anchored patterns without a literal need no engine, and are tried only where they can start', () => {
  const patterns = ['^[a-f\\d]{4,}-\\d+$', '^$', '^[^\\0-\\x7f]+'];
  const documents = ['beef-12', 'zebra-12', '', 'éé', `${'x '.repeat(2000)}beef-12`];
  const set = compile(patterns, { sample: ['-0 -1 -2 -3 -4 -5 -6 -7 -8 -9'.repeat(100)] });
  const { unfiltered, analysis } = set.explain(documents);
  assert.deepEqual(documents.map(set.match), [[0], [], [1], [2], []]);
  assert.deepEqual([unfiltered, analysis.hits, analysis.engineCalls], [[], 3, 0]);
});

const choiceOf = (words) => `(?:${words.join('|')})`;
const wordsOf = (random, count) => random.list(count, () => letters(random, 6, 6));

test('the last branches of a long pattern get literals too', () => {
  const random = new Random(7);
  const branch = () => `${choiceOf(wordsOf(random, 4))}[a-z]{2}\\s?[a-z]?[a-z]{2}`;
  const pattern = choiceOf(Array.from({ length: 200 }, branch));
  const [{ requires }] = compile([pattern]).explain().patterns;
  assert.ok(requires.length >= 200);
  assert.ok(requires.flat(2).every((literal) => literal.length > 3));
});

test('a cut whose program was too short for a wide choice gets a longer one', () => {
  const words = wordsOf(new Random(8), 500);
  const texts = Array.from({ length: 20 }, () => `needle ${words[499]} and no more. ${'x'.repeat(2000)}`);
  const { analysis } = compile([`needle (?:${choiceOf(words)} ){2}`]).explain([
    ...texts,
    `needle ${words[498]} ${words[499]} `,
  ]);
  assert.deepEqual([analysis.matches, analysis.engineCalls], [1, 4]);
});

test('a few branches in a long repeat do not count as slow on RE2', () => {
  const text = `!${'foobar \n'.repeat(1000)}`;
  const { analysis } = compile(['(?:[a-z]+ )*foobar(?:ab|cd|ef|gh|ij){0,900}$']).explain([text]);
  assert.ok(analysis.engineCalls > 0 && analysis.hits < 500, `${analysis.hits} hits`);
});

test('a pattern on which RE2 is slow keeps to its probe, however common its literals', () => {
  const random = new Random(9);
  const lookAlike = (letter) => `(?:${letter}|&${choiceOf(wordsOf(random, 200))};)\\W{0,9}`;
  const documents = new Language('latin', random).documents(20, 300);
  const { unfiltered, analysis } = compile([[...'etaetaeta'].map(lookAlike).join('')]).explain(documents);
  assert.deepEqual([unfiltered, analysis.engineCalls], [[], 0]);
  assert.ok(analysis.hits > analysis.bytes / 100, `${analysis.hits} hits in ${analysis.bytes} bytes`);
});
