import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import test from 'node:test';
import { finish } from '../../dist/common/steps.js';
import { compile, compileAsync, LIMITS } from '../../dist/index.js';
import { RuleReader } from '../../dist/rules/read/reader.js';
import { ROOT } from '../support/command.js';

const rulesOf = (conditions) => conditions.map((when) => ({ when }));
const wordsOf = (count, letter) => Array.from({ length: count }, (_, i) => `${letter}${i}x`);
const problemsOf = (conditions) => compile(rulesOf(conditions), { onInvalid: 'skip' }).problems;

process.removeAllListeners('warning');

test('a text is one leaf for each field, however it is written and however many lie between', () => {
  const words = wordsOf(90_000, 'w');
  const again = words
    .slice(0, 100)
    .map((word) => `"${word}" AND f:${word} AND NOT "${word}""" AND NOT ${word}y`);
  const set = compile(rulesOf([...words, words.join(' OR '), ...again]));
  assert.equal(set.written.leaves.length, 90_300);
  assert.deepEqual(set.match({ text: 'w7x w89999x', f: 'w7x' }), [7, 89_999, 90_000, 90_008]);
  assert.deepEqual(set.match({ text: 'w7x"', f: 'w7x' }), [7, 90_000]);
});

test('texts whose hashes are alike stay apart', () => {
  // Among so many, some dozens of pairs have the same 32 bits.
  const words = Array.from({ length: 500_000 }, (_, i) => (36 ** 7 + i * 7_919_993).toString(36));
  const reader = new RuleReader(rulesOf(words), {});
  finish(reader.read());
  assert.equal(reader.leaves.patterns.length, words.length);
});

test('so do longer ones, with WebAssembly and without', () => {
  // They differ only in the last four units of the second eight.
  const script = `
    import { finish } from './dist/common/steps.js';
    import { RuleReader } from './dist/rules/read/reader.js';
    if (process.argv[1] === 'plain') delete globalThis.WebAssembly;
    const endOf = (i) => [i % 80, ((i / 80) | 0) % 80, (i / 6400) | 0, (i * 7919) % 20_011].map((n) => 0x4e00 + n);
    const rules = Array.from({ length: 500_000 }, (_, i) => ({ when: 'the_same_at_' + String.fromCharCode(...endOf(i)) }));
    const reader = new RuleReader(rules, {});
    finish(reader.read());
    console.log(reader.leaves.patterns.length);`;
  for (const mode of ['compiled', 'plain']) {
    const args = ['--input-type=module', '-e', script, mode];
    assert.equal(spawnSync(process.execPath, args, { encoding: 'utf8', cwd: ROOT }).stdout, '500000\n', mode);
  }
});

test('a query with a token for nearly each character has room', () => {
  const part = `${'('.repeat(20)}aa${')'.repeat(20)}`;
  for (let count = 100; count < 300; count += 5) {
    const set = compile(rulesOf([`${Array(count).fill(part).join('OR')}OR b`]));
    assert.deepEqual(['aa', 'b', 'a'].map(set.test), [true, true, false]);
  }
});

test('no token reaches from one query into the next', () => {
  const bad = ['"a', '" b"c', '/a', 'b/ c', '/a\\', '/', ':b', '', 'a AND', '(a', 'b)'];
  for (const [i, first] of bad.entries()) {
    const conditions = ['"a"', '"b"', first, bad[(i + 1) % bad.length], 'a', 'i', '/a/', 'i'];
    const alone = conditions.flatMap((when, index) => problemsOf([when]).map((own) => ({ ...own, index })));
    assert.deepEqual(problemsOf(conditions), alone);
    assert.equal(alone.length, 2);
  }
  assert.deepEqual(compile(rulesOf(['"a"', '"b"', '/c/', 'i', 'a\0b'])).match('a\0b C'), [0, 1, 4]);
});

test('warnings and bad leaves go to their own rules among many', () => {
  const conditions = wordsOf(1000, 'w').with(300, 'a=b').with(301, 'x OR /\\bé/').with(700, 'a=b OR c');
  const warned = (given) =>
    compile(rulesOf(given), { onInvalid: 'skip' })
      .explain()
      .patterns.filter(({ warnings, strategy }) => warnings.length > 0 && strategy !== 'skipped')
      .map(({ index, warnings }) => [index, warnings.length]);
  const expected = [300, 301, 700].map((index) => [index, 1]);
  assert.deepEqual(warned(conditions), expected);
  const long = 'y'.repeat(LIMITS.patternLength + 1);
  const withBad = conditions.with(302, 'a)').with(500, `a OR f:${long} OR /(/`).with(701, 'b OR /(/');
  assert.deepEqual(warned(withBad), expected);
  assert.deepEqual(
    problemsOf(withBad).map(({ index, offset }) => [index, offset]),
    [
      [302, 1],
      [500, 7],
      [701, 5],
    ],
  );
});

test('white space is what it is to JavaScript', () => {
  const chars = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit));
  const others = chars.filter((char) => !/[\s"():*?\p{Cs}]/u.test(char)).join('');
  const spaces = chars.filter((char) => /\s/.test(char));
  const { leaves } = compile(rulesOf([others, ...spaces.map((space) => `a${space}OR${space}b`)])).written;
  assert.deepEqual(
    leaves.map((leaf) => leaf.pattern ?? leaf),
    [others, 'a', 'b'],
  );
});

test('sets that are read at the same time keep their leaves apart', async () => {
  const [first, second] = await Promise.all(
    ['a', 'b'].map((own) => compileAsync(rulesOf(wordsOf(60_000, own)))),
  );
  assert.deepEqual([first.match('a5x b59999x'), second.match('a5x b59999x')], [[5], [59_999]]);
  const inner = {
    get not() {
      return compile(rulesOf(['dog', 'cat'])).test('cat') && 'dog';
    },
  };
  assert.deepEqual(
    compile(rulesOf(['cat', 'owl', { all: ['owl', inner, 'cat'] }])).match('cat owl'),
    [0, 1, 2],
  );
});

test('queries are read alike without WebAssembly', () => {
  const script = `
    import { compile } from 'resieve';
    delete globalThis.WebAssembly;
    const rules = Array.from({ length: 9000 }, (_, i) => ({ when: \`f:(w\${i}x OR "é ""q""") AND NOT /w\${i % 2}+y/\` }));
    const set = compile([...rules, { when: 'a b' }], { onInvalid: 'skip' });
    console.log(set.match({ f: 'w8998x w8999x', text: 'w0y' }), set.match({ f: 'é "q"' }).length, set.problems[0].offset);`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  assert.equal(stdout, '[ 8999 ] 9000 2\n');
});

test('a query is whole up to its limit, and refused past it, as are too many long texts', () => {
  const longest = `${'(a)OR'.repeat(LIMITS.queryLength / 5 - 1)} zebu`;
  assert.deepEqual(compile(rulesOf(['b', longest])).match('zebu'), [0, 1]);
  assert.match(problemsOf([`${longest} `])[0].message, /over the limit of 10000000 for a query/);
  const filler = 'y'.repeat(LIMITS.queryTexts / 100);
  assert.throws(
    () => compile(rulesOf(wordsOf(100, filler))),
    /longer together than the limit of 100000000: split/,
  );
});
