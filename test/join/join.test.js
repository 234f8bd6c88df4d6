import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { compile, join, joinAsync } from 'resieve';
import { Random } from '../../build/corpus/generate.js';
import { makeCase } from '../support/cases.js';
import { collect } from '../support/files.js';
import { naiveJoin } from '../support/oracle.js';
import { check, seeds } from '../support/property.js';

for (const how of ['inner', 'left', 'right', 'full', 'semi', 'anti']) {
  for (const detail of [undefined, 'count', 'first', 'all']) {
    const holds = (run) =>
      fc.asyncProperty(seeds, async (seed) => {
        const random = new Random(seed);
        const { patterns, texts, options } = makeCase(random, 6, 12);
        const documents = [...texts, 'a\ud800b'].map((text) => ({
          text: random.chance(0.1) ? random.pick([null, undefined]) : text,
        }));
        const all = { ...options, how, detail, pick: random.pick([undefined, 'first', 'longest']) };
        patterns.push({ pattern: 'a.b' });
        assert.deepEqual(await collect(run(documents, patterns, all)), naiveJoin(documents, patterns, all));
      });

    test(`the ${how} join with detail ${detail} equals nested loops, on any thread`, async () => {
      await check(holds(join), 12);
      await check(
        holds((documents, ...rest) => join(documents.values(), ...rest)),
        4,
      );
      await check(holds(joinAsync), 4);
      await check(
        holds((documents, patterns, options) => joinAsync(documents, patterns, { ...options, workers: 1 })),
        3,
      );
    });
  }
}

const indices = (rows) => [...rows].map((row) => [row.documentIndex, row.patternIndex]);

test('the text is the document, its text field, a named field or a function of it', () => {
  assert.deepEqual(indices(join(['a', Buffer.from('a'), null, { text: 'a' }], ['a'])), [
    [0, 0],
    [1, 0],
    [3, 0],
  ]);
  assert.deepEqual(indices(join([{ body: 'a' }, { body: null }], ['a'], { text: 'body' })), [[0, 0]]);
  assert.deepEqual(indices(join([['x', 'a']], ['a'], { text: (pair) => pair[1] })), [[0, 0]]);
});

test('a missing field or a text of another type is a TypeError with the index', () => {
  assert.throws(() => [...join([{ text: 'a' }, { body: 'a' }], ['a'])], {
    name: 'TypeError',
    message: /document 1 has no field "text"/,
  });
  assert.throws(() => [...join(['a', 'b', 3], ['a'])], {
    name: 'TypeError',
    message: /document 2: .*not number/,
  });
  assert.throws(() => [...join(['a'], ['a'], { text: 'body' })], /document 0 has no field "body"/);
});

test('wrong options fail at the call', () => {
  assert.throws(() => join([], [], { how: 'outer' }), /how must be one of "inner"/);
  assert.throws(() => join('text', ['a']), /documents must be an array/);
  assert.throws(() => join([], ['(']), { name: 'CompileError' });
  assert.throws(() => join([], compile(['a']), { flags: 'i' }), /compiled already/);
  assert.throws(() => joinAsync([], [], { workers: 1.5 }), /workers must be/);
});

test('rows are lazy, and the set can be used while a join is half consumed', () => {
  const set = compile(['a', 'b']);
  const log = [];
  function* endless() {
    try {
      for (;;) yield log.push('read') && 'ab';
    } finally {
      log.push('closed');
    }
  }
  const rows = join(endless(), set, { detail: 'all' });
  assert.equal(rows.next().value.patternIndex, 0);
  assert.deepEqual(indices(join(['xxb'], set)), [[0, 1]]);
  assert.equal(rows.next().value.matches[0].start, 1);
  rows.return();
  assert.deepEqual(log, ['read', 'closed']);
});

test("rows hold the user's own objects", () => {
  const [document, pattern] = [{ text: 'a' }, { pattern: 'a', label: 'x' }];
  const [row] = join([document], [pattern]);
  assert.ok(row.document === document && row.pattern === pattern);
});

test('reading ahead in an array does not show: later changes count, and no getter runs early', () => {
  const documents = Array.from({ length: 200 }, () => ({ text: 'a' }));
  const log = [];
  Object.defineProperty(documents[150], 'text', { get: () => log.push('got') && 'a' });
  const seen = [];
  for (const { documentIndex, patternIndex } of join(documents, ['a', 'b'])) {
    seen.push([documentIndex, patternIndex]);
    if (documentIndex === 30) documents[31].text = 'b';
    if (documentIndex === 60) documents[62] = { text: 'none' };
    if (documentIndex === 149) log.push('before');
    if (documentIndex === 190) documents.splice(192, 8, { text: 'b' });
  }
  const expected = [...Array(193).keys()]
    .filter((i) => i !== 62)
    .map((i) => [i, Number(i === 31 || i === 192)]);
  assert.deepEqual([seen, log], [expected, ['before', 'got']]);

  const late = [...Array(40).fill('a'), 'none', 'none'];
  const rows = join(late, ['a']);
  while (rows.next().value.documentIndex < 39);
  late[41] = 'a';
  assert.deepEqual(indices(rows), [[41, 0]]);
});

test('several fields are each searched, and no match spans two', () => {
  const documents = [
    { title: 'a cat', body: 'dog, cat' },
    { title: 'ca', body: 't' },
    { title: null, body: 'dog' },
  ];
  const run = (options) => [
    ...join(documents, ['dog', 'cat', 'cat.?dog'], { text: ['title', 'body'], ...options }),
  ];
  assert.deepEqual(
    run({ detail: 'count' }).map((row) => [row.documentIndex, row.patternIndex, row.count]),
    [
      [0, 0, 1],
      [0, 1, 2],
      [2, 0, 1],
    ],
  );
  assert.deepEqual(indices(run({ pick: 'first' })), [
    [0, 0],
    [2, 0],
  ]);
  assert.deepEqual(indices(run({ how: 'anti' })), [[1, null]]);
  assert.deepEqual(
    run({ how: 'semi', detail: 'all' })[0].matches.map(({ field, start }) => [field, start]),
    [
      ['title', 2],
      ['body', 0],
      ['body', 5],
    ],
  );
});
