import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { compile, join, load } from '../../dist/index.js';
import { openSet } from '../../dist/saved/saved-set.js';
import { resieve } from '../support/command.js';
import { folderWith } from '../support/files.js';

/** Never to be made again: every later version must open these very bytes. */
const FORMAT_1 = readFileSync(new URL('format-1.set', import.meta.url));
const FORMAT_2 = readFileSync(new URL('format-2.set', import.meta.url));

function asIfByAnotherVersion(saved) {
  const bytes = Buffer.from(saved);
  bytes.write('X', bytes.indexOf('"madeBy":"resieve ') + 18);
  // Its cache could mean anything.
  bytes.fill(7, bytes.length - 32 - bytes.readUInt32LE(16), bytes.length - 32);
  bytes.set(createHash('sha256').update(bytes.subarray(0, -32)).digest(), bytes.length - 32);
  return bytes;
}

for (const [name, bytes] of [
  ['as it is', FORMAT_1],
  ['planned again from its patterns', asIfByAnotherVersion(FORMAT_1)],
]) {
  test(`the set of format 1 opens whole, ${name}`, () => {
    const set = load(bytes);
    assert.deepEqual(set.patterns[0], {
      id: 1,
      pattern: 'creme',
      replacement: 'cream',
      tags: ['food', { deep: null }],
    });
    assert.deepEqual(set.patterns[3].pattern, /CAT(?= )/i);
    assert.deepEqual(
      set.problems.map(({ index }) => index),
      [4],
    );
    const text = 'crème cremes, 12 € C++ cat cat.';
    assert.deepEqual(set.match(text), [0, 1, 2, 3]);
    assert.equal(set.replace(text), 'cream cremes, €12 $1 dog cat.');
    assert.deepEqual(set.find(text)[1].indices.groups.n, [14, 16]);
  });
}

for (const [name, bytes] of [
  ['as it is', FORMAT_2],
  ['planned again from its rules', asIfByAnotherVersion(FORMAT_2)],
]) {
  test(`the set of format 2 opens whole, ${name}`, () => {
    const set = load(bytes);
    assert.deepEqual(set.patterns, [
      { id: 1, when: 'Payee:"whole foods" AND NOT Memo:/refund\\d/ AND /\\d/', flags: 'i' },
      { when: { any: [/cafe/i, { pattern: /^x/m, field: 'tags' }, { not: 'cat' }], atLeast: 2 } },
      /d.g/,
      { when: 'two words' },
    ]);
    assert.deepEqual(
      set.problems.map(({ index, offset }) => [index, offset]),
      [[3, 4]],
    );
    assert.deepEqual(set.match({ Payee: 'WHOLE FOODS', text: 'CAFÉ 1 dog' }), [0, 1, 2]);
    assert.deepEqual(set.match({ Payee: 'whole foods', Memo: 'refund1', text: 'cat 1', tags: ['a\nx'] }), []);
  });
}

test('a cache is used if this version made it, and has the layout that its number stands for', () => {
  for (const saved of [FORMAT_1, FORMAT_2]) {
    const { patterns, options, cache } = openSet(saved);
    const fresh = compile(patterns, options).save();
    assert.equal(fresh[8], saved[8], 'the format');
    assert.ok(openSet(fresh).cache);
    assert.equal(openSet(asIfByAnotherVersion(fresh)).cache, undefined);
    if (cache) assert.deepEqual(openSet(fresh).cache, cache, 'raise CACHE_LAYOUT');
  }
});

test('in format 1, what looks like a rule is a pattern that was skipped', () => {
  const saved = Buffer.from(compile(['a', { whex: 'b' }], { onInvalid: 'skip' }).save());
  saved.write('when', saved.indexOf('whex'));
  const set = load(asIfByAnotherVersion(saved));
  assert.deepEqual([set.patterns[1], set.match('a b'), set.replace('a', 'c')], [{ when: 'b' }, [0], 'c']);
});

test('a set that is cut anywhere, changed in any byte or foreign is refused', () => {
  const saved = compile(['cat', 'd.g']).save();
  for (let at = 0; at < saved.length; at += at < 300 ? 1 : 97) {
    assert.throws(() => load(saved.subarray(0, at)), /cut off|no saved set/);
    assert.throws(() => load(saved.with(at, saved[at] ^ 0x80)), /damaged|no saved set/);
  }
  assert.throws(() => load(Buffer.concat([saved, Buffer.from('\n')])), /damaged/);
  assert.throws(() => load(saved.with(8, 3)), /format 3.*newer resieve/);
  assert.throws(() => load('rules.set'), /read its file first/);
  assert.throws(() => load(saved.buffer), /a Uint8Array, not ArrayBuffer$/);
});

test('a loaded set does not depend on the bytes that it came from', () => {
  const saved = compile(['cat', 'd.g']).save();
  const shifted = Buffer.concat([Buffer.alloc(3), saved]).subarray(3);
  const set = load(shifted);
  shifted.fill(0);
  assert.deepEqual(
    [...join(['a dog'], set)].map(({ pattern }) => pattern),
    ['d.g'],
  );
});

test('what JSON cannot hold is an error that names the pattern and the field', () => {
  const circle = {};
  circle.inner = circle;
  for (const value of [1n, () => {}, new Date(), new Map(), Number.NaN, [undefined], circle, Symbol()])
    assert.throws(
      () => compile(['a', { pattern: 'cat', extra: value }]).save(),
      /pattern 1, \/cat\/.*"extra/,
    );
});

test('a pattern that was changed after compiling is not saved beside the old plan', () => {
  const rule = { pattern: 'cat' };
  const set = compile([rule]);
  rule.pattern = 'dog';
  assert.throws(() => set.save(), /changed since/);
});

test('one source as a text and as a RegExp stays two patterns, and a change between them is seen', () => {
  const source = '\\Acafé(?=s)';
  const rule = { pattern: source };
  const patterns = [source, new RegExp(source), rule, { pattern: new RegExp(source) }];
  const set = compile(patterns, { backtracking: true, ignoreAccents: true });
  for (const { match } of [set, load(set.save()), load(asIfByAnotherVersion(set.save()))]) {
    assert.deepEqual(match('cafes'), [0, 2]);
    assert.deepEqual(match('Acafes'), [1, 3]);
  }
  for (const changed of [new RegExp(source), '\\Acafé(?=s)\\C']) {
    rule.pattern = changed;
    assert.throws(() => set.save(), /pattern 2.*changed since/);
  }
});

test('the command saves a set that serves wherever patterns do', () => {
  const path = folderWith({ 'rules.csv': 'id,pattern,replacement\nc,cat,dog\n', 'a.txt': 'cats\na cat\n' });
  const run = (...args) => resieve(args, { cwd: path() });
  assert.equal(run('compile', '-w', 'rules.csv', '-o', 'rules.set').status, 0);
  assert.deepEqual(run('join', 'rules.set', 'a.txt', '--workers', '1').rows, [
    { document_id: 2, pattern_id: 'c', pattern: 'cat' },
  ]);
  assert.equal(run('replace', 'rules.set', 'a.txt').stdout, 'cats\na dog\n');
});
