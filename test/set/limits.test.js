import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import test from 'node:test';
import { compile, join, LIMITS } from 'resieve';
import { Random } from '../../build/corpus/generate.js';

const nested = (depth, open, close) => `${open.repeat(depth)}needle${close.repeat(depth)}`;

test('nesting works up to its limit, and past it is a clear error', () => {
  for (const [open, close] of [
    ['(', ')'],
    ['(?:x|', ')'],
    ['(?:a?', ')+'],
    ['(?=', ')'],
  ]) {
    const options = { backtracking: true, onInvalid: 'skip' };
    const set = compile(
      [nested(LIMITS.nesting, open, close), nested(LIMITS.nesting + 1, open, close), '('.repeat(1e6)],
      options,
    );
    assert.deepEqual(
      [set.match('a needle'), set.match('hay'), [...set.count('needle').keys()]],
      [[0], [], [0]],
    );
    assert.match(String(set.explain()), /nested deeper than the limit of 1000/);
    assert.deepEqual(
      set.problems.map(({ index }) => index),
      [1, 2],
    );
  }
});

test('too long a pattern, too many patterns and too large a document are clear errors', () => {
  assert.throws(() => compile(['a'.repeat(LIMITS.patternLength + 1)]), /is over the limit of 2000000/);
  assert.throws(() => compile(['a'.repeat(1e6)]), /pattern too large/);
  const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: 'a' }) }) };
  assert.throws(() => compile(endless), { name: 'RangeError', message: /more patterns than the limit/ });
  const huge = new Uint8Array(LIMITS.documentBytes + 1);
  assert.throws(() => compile(['a']).match(huge), { name: 'RangeError', message: /over the limit/ });
  assert.throws(() => [...join(['a', huge], ['a'])], /document 1: its text is over the limit/);
});

test('a choice of 50,000 words is filtered', () => {
  const random = new Random(1);
  const words = random.list(50_000, () =>
    random.list(8, () => random.pick('abcdefghijklmnopqrstuvwxyz')).join(''),
  );
  const set = compile([`\\b(?:${words.join('|')})\\b`]);
  const { unfiltered, analysis } = set.explain([`a ${words[49_999]}.`, `x${words[7]}`]);
  assert.deepEqual([unfiltered, analysis.matches, analysis.engineCalls], [[], 1, 0]);
});

test('patterns built to blow up cross products compile within a small heap', () => {
  const script = `
    import { compile } from 'resieve';
    const set = compile([
      '[a-j]'.repeat(20000), '(?:ab|cd|ef)'.repeat(5000), 'a?'.repeat(20000) + 'b', '(?i)' + 'ksσ'.repeat(5000),
      '(?:(?:(?:a|b|){9}){9}){9}c', '(?:(?:a*)*|(?:b*)*)*'.repeat(500) + 'z', 'a' + '*(?i)'.repeat(20000) + 'q',
      '(?=(?:(?:(?:ab){9999}){9999}){9999})',
    ], { backtracking: true });
    console.log(JSON.stringify([set.match('abc z'), set.explain().automaton.states < 5000]));`;
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=150', '--input-type=module', '-e', script],
    {
      encoding: 'utf8',
    },
  );
  assert.equal(stdout, '[[2,4,5],true]\n', stderr);
});

test('without WebAssembly the answers are the same', () => {
  const script = `
    import { compile } from 'resieve';
    delete globalThis.WebAssembly;
    console.log(compile(['needle', 'thread']).match('hay '.repeat(100000) + 'needle'));`;
  assert.equal(
    spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }).stdout,
    '[ 0 ]\n',
  );
});

test('more patterns than the heap can hold are an error and not an abort', () => {
  const script = `
    import { compile } from 'resieve';
    const word = (n) => (n * 7919).toString(36);
    compile(Array.from({ length: 200000 }, (_, n) => word(n) + '.*' + word(n + 1) + '[0-9]{2,10}'));`;
  const { stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=150', '--input-type=module', '-e', script],
    { encoding: 'utf8' },
  );
  assert.match(stderr, /RangeError: the patterns up to index \d+ need more memory/);
});
