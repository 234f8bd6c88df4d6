import assert from 'node:assert/strict';
import test from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Random } from '../../build/corpus/generate.js';
import { compile, compileAsync, join, joinAsync, load } from '../../dist/index.js';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { buildSet } from '../../dist/set/build-set.js';
import { collect } from '../support/files.js';

const rulesOf = (...conditions) => conditions.map((when) => ({ when }));
const pairsOf = (rows) => Array.from(rows, (row) => [row.documentIndex, row.patternIndex]);

process.removeAllListeners('warning');

async function warningsOf(work) {
  const warnings = [];
  const listener = ({ message }) => warnings.push(message);
  await nextTurn();
  process.on('warning', listener);
  await work();
  await nextTurn();
  process.off('warning', listener);
  return warnings.join('\n');
}

test('numbers, Booleans, lists, paths and getters are read as texts', () => {
  class Event {
    get level() {
      return 'error';
    }
  }
  const holds = (when, record) => compile([{ when }], { anchor: 'both' }).test(record);
  assert.ok(
    holds('n:404 AND ok:false AND big:12345678901234567890', {
      n: 404,
      ok: false,
      big: 12345678901234567890n,
    }),
  );
  assert.ok(holds('tags:a AND tags:b AND NOT tags:"a,b" AND tags.1:b', { tags: ['a', 'b'] }));
  assert.ok(
    holds('items.name:b AND log.level:x AND PAYEE:y', {
      items: [{ name: 'a' }, { name: 'b' }],
      'log.level': 'x',
      Payee: 'y',
    }),
  );
  assert.ok(holds('level:error', new Event()));
  assert.ok(holds('NOT a:/.*/ AND NOT b:/.*/ AND NOT c:/.*/ AND NOT constructor:/.*/', { a: null, b: [] }));
  assert.ok(holds('text:a', 'a') && holds('a', { text: 'a' }) && !holds('a', { title: 'a' }));
});

test('an object is no error where each leaf on it has an alternative for the same pattern inside it', () => {
  const either = 'error:boom OR error.message:boom';
  const errors = ['boom', { message: 'boom' }, { code: 'boom' }, [{}, 'boom'], 'fine'];
  const documents = errors.map((error) => ({ error }));
  const set = compile(
    rulesOf(either, 'error.code:boom', 'NOT (error:(a OR boom) OR error.message:(boom OR a))'),
  );
  assert.deepEqual(documents.map(set.match), [[0], [0], [1, 2], [0], [2]]);
  assert.deepEqual(
    Array.from(join(documents, set), (row) => row.patternIndex),
    [0, 0, 1, 2, 0, 2],
  );
  assert.throws(() => set.match({ error: new Date() }), /"error" holds a Date/);
  for (const slip of [
    'error:boom',
    'error:a OR error.code:b',
    'error:a AND error.code:a',
    'error.code:a AND NOT error:a',
    'NOT error:a OR error.code:a',
    'error:a OR NOT error.code:a',
    'error:a OR (x AND error.code:a)',
    'x OR NOT (error:a OR y)',
    { any: ['error:a', 'error.code:a', 'x'], atLeast: 2 },
  ])
    assert.throws(() => compile(rulesOf(either, slip)).match(documents[1]), /"error" holds an object/);
});

test('what has no text is an error that names the document and the field', () => {
  const set = compile(rulesOf('user:bob'));
  assert.throws(() => set.match({ user: { name: 'bob' } }), /"user" holds an object.* \.name/);
  assert.throws(() => set.match({ user: [new Date()] }), /"user" holds a Date/);
  assert.throws(() => compile(rulesOf('h.a:x')).match({ h: new Map([['a', 'x']]) }), /"h.a" lies in a Map/);
  const circle = [];
  circle.push(circle);
  assert.throws(() => set.match({ user: circle }), /nested deeper than the limit/);
  for (const document of [null, 5, ['bob'], new Map(), Promise.resolve('')])
    assert.throws(() => set.match(document), /a document must be a string, a Uint8Array or an object/);
  const rows = [];
  const documents = [...Array(7).fill({ user: 'bob' }), { user: {} }];
  assert.throws(() => {
    for (const row of join(documents, set)) rows.push(row);
  }, /^TypeError: document 7: the field "user"/);
  assert.equal(rows.length, 7);
});

test("a rule's matches are those of its leaves under no not, each with its field", () => {
  const set = compile(rulesOf('title:a AND (/b+/ OR x) AND NOT NOT c AND text:/b+/', 'NOT x'));
  const record = { title: ['no', 'ha'], text: 'c bb' };
  const places = set.findAll(record).map(({ field, element, start, text }) => [field, element, start, text]);
  assert.deepEqual(places, [
    ['text', undefined, 2, 'bb'],
    ['title', 1, 1, 'a'],
  ]);
  assert.deepEqual(
    [...set.count(record)],
    [
      [0, 2],
      [1, 0],
    ],
  );
});

test('what rewrites or picks text refuses a set with rules', () => {
  const set = compile(['a', { when: 'b' }]);
  for (const work of [
    () => set.extract('a'),
    () => set.replace('a', 'b'),
    () => join(['a'], set, { pick: 'longest' }),
  ])
    assert.throws(work, /takes only patterns, and this set has rules/);
});

test('a field that no rule names is not read, and one that several do is read once', () => {
  const reads = [];
  const record = new Proxy(
    { text: 'a', title: 'b', other: 'c' },
    { get: (own, key) => reads.push(key) && own[key] },
  );
  const set = compile(rulesOf('a AND title:b', 'text:a AND title:/b/'));
  set.match(record);
  reads.length = 0;
  assert.deepEqual(
    [set.match(record), reads],
    [
      [0, 1],
      ['text', 'title'],
    ],
  );
  assert.equal(set.explain([record]).analysis.bytes, 2);
});

test('a text from a function is not the field "text"', () => {
  const rows = join([{ text: 'a', body: 'b' }], rulesOf('b AND text:a', 'a', 'text:b'), {
    text: ({ body }) => body,
  });
  assert.deepEqual(pairsOf(rows), [[0, 0]]);
  const [{ matches }] = join([{ text: 'a', body: 'b' }], rulesOf('b AND text:a'), {
    text: ({ body }) => body,
    detail: 'all',
  });
  assert.deepEqual(
    matches.map(({ field }) => field),
    ['(text)', 'text'],
  );
});

test('an array is a record whose fields are numbers', () => {
  assert.deepEqual(
    pairsOf(
      join(
        [
          ['a', 'b'],
          ['b', 'a'],
        ],
        rulesOf('b AND 0:a'),
        { text: ['0', '1'] },
      ),
    ),
    [[0, 0]],
  );
});

test('among many fields, each is found as it is alone', () => {
  const names = [
    'a',
    'B',
    'c.d',
    'e.f.g',
    'hidden',
    'Text',
    'İ',
    ...Array.from({ length: 20 }, (_, i) => `f${i}`),
  ];
  const rules = rulesOf(...names.map((name) => `${name}:x`));
  const records = [
    { A: 'x', b: 'x', C: [{ D: 'x' }], 'E.f': { g: 'x' }, İ: 'x', f7: ['x'] },
    Object.defineProperty({ 'c.d': 'x' }, 'hidden', { value: 'x' }),
    Object.create({ a: 'x' }),
    new Proxy({}, { get: (_, name) => (name === 'f3' ? 'x' : undefined) }),
    'x',
  ];
  const alone = records.map((record) => [...rules.keys()].filter((i) => compile([rules[i]]).test(record)));
  assert.deepEqual(alone, [[0, 1, 2, 3, 6, 14], [2, 4], [0], [10], [5]]);
  assert.deepEqual(records.map(compile(rules).match), alone);
});

test('a join of an array sees the changes that are made between its rows', () => {
  const documents = Array.from({ length: 40 }, () => ({ text: 'a', tags: ['x'] }));
  const seen = [];
  for (const { documentIndex } of join(documents, rulesOf('a AND NOT tags:done'))) {
    seen.push(documentIndex);
    documents[documentIndex + 1]?.tags.push('done');
  }
  assert.deepEqual(
    seen,
    Array.from({ length: 20 }, (_, i) => 2 * i),
  );
  seen.length = 0;
  for (const { documentIndex } of join(documents, rulesOf('tags:x'))) {
    seen.push(documentIndex);
    delete documents[documentIndex + 1]?.tags;
  }
  assert.equal(seen.length, 20);
});

test("a record's getter may use the set", () => {
  const set = compile(rulesOf('a:x AND b:y', 'a:z'));
  const record = {
    a: 'x',
    get b() {
      return set.test({ a: 'z' }) ? 'y' : '';
    },
  };
  for (let round = 0; round < 2; round++) assert.deepEqual(set.match(record), [0]);
});

test('a field that no document has is reported', async () => {
  const records = [{ title: 'a' }, { title: 'a', late: null }];
  const said = await warningsOf(() => [...join(records, rulesOf('titel:a OR title:a OR late:a OR a'))]);
  assert.deepEqual(
    said.match(/no document has the field "\w+"/g).map((line) => line.slice(26)),
    ['"text"', '"titel"'],
  );
  const set = compile(rulesOf('absent:a'));
  assert.match(
    await warningsOf(() => Array(1000).fill({}).map(set.test)),
    /first 1000 documents has the field "absent"/,
  );
  assert.match(
    await warningsOf(() => collect(joinAsync(records, rulesOf('gone:a'), { workers: 1 }))),
    /"gone"/,
  );
  assert.deepEqual(set.explain(records).analysis.missingFields, ['absent']);
});

test('a bare word that other query languages read otherwise gets a warning', async () => {
  const rules = rulesOf('amount:>100', "'amazon'", 'a AND -refund', 'a|b', 'cmd:-enc AND ">100" AND -5');
  assert.match(await warningsOf(() => compile(rules)), /rule 0: a bare word is plain text.*>100/);
  assert.deepEqual(
    compile(rules)
      .explain()
      .patterns.map(({ warnings }) => warnings.length),
    [1, 1, 1, 1, 0],
  );
});

test('a leaf with no good literal runs only where its rule still depends on it', () => {
  // On RegExp, it would never come back from the first texts.
  const hanging = String.raw`/^(?=(\w+\s?)+$)/`;
  const set = compile(rulesOf(`rare AND ${hanging}`, `other OR NOT rare OR ${hanging}`), {
    backtracking: true,
  });
  const texts = [`${'a'.repeat(50)}!`, 'rare', 'rare!'];
  assert.deepEqual(texts.map(set.match), [[1], [0, 1], []]);
  const { patterns, analysis } = set.explain(texts);
  assert.deepEqual(
    patterns[0].leaves.map(({ strategy, awaited }) => [strategy, awaited]),
    [
      ['literal', true],
      ['deferred', false],
    ],
  );
  assert.ok(analysis.engineCalls > 0);
  assert.equal(set.explain(['a', 'other 1']).analysis.engineCalls, 0);
});

test('such leaves are scanned for while most documents need them, and not for a few', () => {
  const shapeOf = (i) =>
    Array.from(i.toString(2).padStart(8, '0'), (bit) => ['[a-z]', '[A-Z]'][bit]).join('');
  const rules = Array.from({ length: 200 }, (_, i) => ({ when: `level:error AND /${shapeOf(i)}/` }));
  const set = compile([...rules, { when: 'level:error AND note:/(?=\\d)/' }], { backtracking: true });
  const strategies = (own) =>
    new Set(own.explain().patterns.map(({ leaves }) => leaves[1].strategy === 'deferred'));
  const record = (level) => ({ level, text: `${'some text '.repeat(9)}abcdefghI`, note: 'x' });
  const run = (count, levelOf) => {
    const records = Array.from({ length: count }, (_, i) => record(levelOf(i)));
    const expected = records.flatMap(({ level }, i) =>
      level === 'error' ? [i, i].map((own, rule) => [own, rule]) : [],
    );
    assert.deepEqual(pairsOf(join(records, set)), expected);
  };
  run(100, () => 'error');
  run(200_000, (i) => (i % 100 === 0 ? 'error' : 'info'));
  assert.deepEqual(strategies(set), new Set([true]));
  run(20_000, () => 'error');
  const deferred = set.explain().patterns.filter(({ leaves }) => leaves[1].strategy === 'deferred');
  assert.deepEqual(
    deferred.map(({ index }) => index),
    [200],
  );

  const { judge } = set.runner.docket;
  const holds = judge.holds.bind(judge);
  let judged = 0;
  judge.holds = (at) => ++judged && holds(at);
  assert.deepEqual([set.match(record('error')), set.match(record('info'))], [[0, 1], []]);
  assert.doesNotMatch(String(set.explain()), /sees every document/);
  assert.ok(judged < 10, `${judged} rules were judged`);
  const loaded = load(set.save());
  assert.deepEqual([loaded.match(record('error')), strategies(loaded)], [[0, 1], new Set([true])]);
  run(500_000, (i) => (i % 1000 === 0 ? 'error' : 'info'));
  assert.deepEqual(strategies(set), new Set([true]));
});

test('no rule waits for a leaf that has left the scan, while other bands are in it or a choice is under way', (t) => {
  const fields = ['a', 'b', 'c'];
  const rules = rulesOf(
    ...fields.flatMap((field) => ['\\d[a-z]', '\\d\\d'].map((own) => `level:error AND ${field}:/${own}/`)),
  );
  let [now, step] = [0, 0];
  t.mock.method(performance, 'now', () => (now += step));
  const random = new Random(1);
  for (const [round, patience] of [1e-5, 1e-4, 1e-5, 1e-4].entries()) {
    // With a clock that runs, each choice of waits takes several batches.
    step = round < 2 ? 0 : 1000;
    const set = buildSet(rules, {}, { ...DEFAULT_TUNING, patience });
    for (let i = 0; i < 10_000; i++) {
      const holds = fields.map(() => random.chance(0.3));
      const texts = fields.map((field, k) => [field, ' '.repeat(40 * k * k) + (holds[k] ? '11' : 'x')]);
      const expected = holds.flatMap((own, k) => (own ? 2 * k + 1 : []));
      assert.deepEqual(set.match({ level: 'error', ...Object.fromEntries(texts) }), expected);
    }
  }
});

test('a wide junction counts a leaf once while it goes in and out of the scan', () => {
  const weak = Array.from({ length: 20 }, (_, i) => ({ pattern: `\\d\\W{${i + 1}}\\b` }));
  const when = { all: ['error', { any: weak, atLeast: 2 }] };
  const set = buildSet([{ when }], {}, { ...DEFAULT_TUNING, patience: 1e-5 });
  const strategies = new Set();
  for (let i = 0; i < 400; i++) {
    assert.deepEqual(set.match(['error 1 a', 'error 1 a 2, b', '1 a 2, b'][i % 3]), i % 3 === 1 ? [0] : []);
    if (i > 200) strategies.add(set.explain().patterns[0].leaves[1].strategy === 'deferred');
  }
  assert.equal(strategies.size, 2);
});

test('a document costs only the rules that its matches touch, and they come to wait for their rare leaves', () => {
  const rules = Array.from({ length: 2000 }, (_, i) => ({
    when: `w${i}x AND level:"a long and common word ${i % 2}"`,
  }));
  const set = compile(rules);
  const { judge } = set.runner.docket;
  const holds = judge.holds.bind(judge);
  let judged = 0;
  judge.holds = (at) => ++judged && holds(at);
  const record = { text: 'w7x w8x', level: 'a long and common word 1' };
  for (let round = 0; round < 200; round++) assert.deepEqual(set.match(record), [7]);
  judged = 0;
  set.match(record);
  assert.ok(judged <= 2, `${judged} rules were judged`);
  assert.equal(set.explain().automaton.literals, 2002);
});

test('a wide junction counts its leaves, whether a document matches fewer others or more', () => {
  const words = Array.from({ length: 40 }, (_, i) => `w${i}x`);
  const [own, others] = [words.slice(0, 20), words.slice(20)];
  const set = compile(
    rulesOf({ any: own, atLeast: 3 }, { all: own.map((word) => ({ not: word })) }, { any: others }),
  );
  for (const count of [20, 3, 2, 0, 19, 1]) {
    for (const more of [20, 0]) {
      const text = [...own.slice(0, count), ...others.slice(0, more)].join(' ');
      const expected = [count >= 3, count === 0, more > 0].flatMap((holds, index) => (holds ? index : []));
      assert.deepEqual([set.match(text), set.count(text).get(0)], [expected, count >= 3 ? count : undefined]);
    }
  }
});

test('explain says what each rule waits for, and warns of one that sees every document', () => {
  const plan = compile(
    rulesOf('(cat OR title:dog) AND NOT bird', 'NOT cat', '/\\w+/ AND NOT cat', { any: [] }),
  ).explain();
  assert.deepEqual(plan.unfiltered, [1, 2]);
  assert.deepEqual(JSON.parse(JSON.stringify(plan)), plan);
  assert.match(
    String(plan),
    /#0 \(cat OR title:dog\) AND NOT bird\n.*\n {4}waits for: cat OR title:dog\n {4}also scanned for: bird\n/,
  );
  assert.deepEqual(
    plan.patterns.map(({ warnings }) => warnings.join().replace(/.*, so /, '')),
    ['', 'it sees every document', 'it sees every document', 'it can never hold'],
  );
});

test('explain says why a rule holds for one record, or does not', () => {
  const set = compile(rulesOf('Payee:amazon AND NOT Memo:refund AND (Note:x OR /\\d/)'));
  const record = { Payee: 'the amazon', Memo: ['', 'refund'], text: '1' };
  assert.deepEqual(
    String(set.explain([record]))
      .split('\n')
      .slice(-6),
    [
      '    no   all of',
      '      yes  Payee:amazon: matches "amazon" at 4 in Payee',
      '      no   NOT Memo:refund: matches "refund" at 0 in Memo[1]',
      '      -    any of',
      '        no   Note:x: the document has no text there',
      '        -    /\\d/: not run, since the rule does not depend on it',
    ],
  );
  assert.equal(set.explain([record, record]).patterns[0].why, undefined);
});

test('compileAsync gives the same set', async () => {
  const set = await compileAsync(rulesOf('a AND NOT b'), { sample: [{ text: 'a' }, 'b', null] });
  assert.deepEqual(['a', 'a b'].map(set.test), [true, false]);
});

test('a saved set keeps its rules, with their RegExps and their own fields, and refuses one that has changed', () => {
  const rules = [
    { when: /a/i, id: 1 },
    { when: { all: [/b/, { not: { pattern: /c/s, field: 'x', note: 'n' } }, 'd'] } },
    /e/,
  ];
  const set = compile(rules);
  assert.deepEqual(load(set.save()).patterns, rules);
  rules[1].when.all[2] = 'f';
  assert.throws(set.save, /a rule has been changed/);
  assert.throws(compile([{ when: 'a', on: new Date() }]).save, /rule 0 cannot be saved: its field "on"/);
});
