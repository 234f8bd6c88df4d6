import assert from 'node:assert/strict';
import test from 'node:test';
import { CompileError, compile, LIMITS } from '../../dist/index.js';

const holds = (when, document, options) => compile([{ when }], options).test(document);

function problemOf(when, options) {
  const [problem] = compile(['fine', { when }], { ...options, onInvalid: 'skip' }).problems;
  assert.equal(problem?.index, 1, String(when));
  return problem;
}

test('NOT binds most tightly, then AND, then OR', () => {
  for (const text of ['', 'a', 'b', 'c', 'a b', 'a c', 'b c', 'a b c']) {
    const [a, b, c] = [...'abc'].map((letter) => text.includes(letter));
    assert.equal(holds('a OR NOT b AND c', text), a || (!b && c));
    assert.equal(holds('NOT(a OR b)AND c', text), !(a || b) && c);
    assert.equal(holds('NOT NOT a AND b OR c', text), (a && b) || c);
  }
});

test('a field stands before a word, a phrase, a pattern or a group', () => {
  const when = String.raw`Payee:"whole foods" OR (Memo:/\bwfm\b/i AND NOT "Entry type":credit)`;
  assert.ok(holds(when, { Payee: 'a whole foods' }));
  assert.ok(holds(when, { Memo: 'WFM 1', 'Entry type': 'debit' }));
  assert.ok(!holds(when, { Memo: 'WFM 1', 'Entry type': 'credit', text: 'whole foods' }));
  assert.ok(holds('a:(x AND b:y) AND z', { a: 'x', b: 'y', text: 'z' }));
  assert.ok(!holds('a:(x AND y)', { a: 'x', text: 'y' }));
});

test('words and phrases are plain text', () => {
  for (const [when, text, other] of [
    ['a.b', 'a.b', 'axb'],
    ['c++', 'c++', 'cc'],
    ['a/b', 'a/b', 'a'],
    ['"C:\\dir\\"', 'C:\\dir\\', 'C:dir'],
    ['"say ""hi"""', 'say "hi"', 'say hi'],
    ['"AND" AND ANDY AND or', 'ANDY or', 'AND or'],
    ['/a\\/[/]b/', 'a//b', 'a/b'],
  ])
    assert.deepEqual([holds(when, text), holds(when, other)], [true, false], when);
});

test('text in a tree is a query only as a bare string', () => {
  assert.ok(!holds({ pattern: 'a OR b' }, 'a'));
  assert.ok(holds({ pattern: 'a OR b', field: 'x:y AND z' }, { 'x:y AND z': 'a OR b' }));
  assert.ok(holds({ all: ['a OR b'] }, 'a'));
});

test("the set's options and the rule's flags apply to every leaf", () => {
  assert.ok(holds('x:cafe AND /th./', { x: 'CAFÉ', text: 'THE' }, { flags: 'i', ignoreAccents: true }));
  assert.ok(!holds('x:cat OR /do./', { x: 'cats', text: 'dogs' }, { wholeWords: true }));
  assert.ok(!holds('x:cat', { x: 'a cat' }, { anchor: 'start' }));
  assert.ok(!holds('/a.b/s', 'A\nb', { flags: 'i' }));
  assert.ok(compile([{ when: 'cat AND /a.b/s', flags: 'i' }]).test('CAT A\nb'));
  assert.ok(compile([{ when: 'cat', flags: ['urgent'] }]).test('cat'));
});

test('an object that has a pattern is a pattern', () => {
  const set = compile([
    { pattern: 'a', when: 'b', field: 'x' },
    { pattern: null, when: 'b' },
  ]);
  assert.deepEqual([set.match('a'), set.match('b'), set.match({ x: 'a' })], [[0], [1], []]);
});

test('a bad query gives its place, its cause and what to write', () => {
  for (const [when, offset, message] of [
    [
      'whole foods',
      6,
      /^at character 7 \(foods\): two terms .* whole AND foods, whole OR foods, or "whole foods"$/,
    ],
    ['a and b', 2, /write AND for "and"/],
    ['not a', 4, /write NOT for "not"/],
    ['a || b', 2, /write OR for/],
    ['a NOT b', 2, /write AND NOT/],
    ["Payee = 'a'", 6, /= is no operator here: .* field:word/],
    ['Payee LIKE a', 6, /LIKE is no operator/],
    ['n:[1 TO 9]', 5, /TO is no operator/],
    ['+a +b', 3, /write a AND b,/],
    ['a -b', 2, /write AND NOT b/],
    ['(a) (b)', 4, /put AND or OR between them/],
    ['Entry type:x', 6, /write "Entry type": for one field/],
    ['a AND（b OR c）', 2, /only the brackets/],
    ['text："a"', 5, /only the colon/],
    ['a NOT（b）', 2, /only the brackets/],
    ['（a OR b）AND c', 12, /only the brackets/],
    ['text：“a b”', 8, /only the colon/],
    ['title:New York', 10, /write title:\(New AND York\), title:\(New OR York\), or title:"New York"/],
    ...['t:abc, d', 't:abcd -e', 't:"ab" c', 't:/ab/ c', 't:abcd or e'].map((query) => [
      query,
      7,
      /in brackets: t:\(/,
    ]),
    ['f:a OR b c', 9, /write b AND c, b OR c, or "b c"$/],
    ['f:(a, b)', 6, /OR in place of the comma/],
    ['"1）" b', 5, /put AND or OR between them/],
    ...['“a b”', '”a b”', '`a b`', '»a b«', '‚a b‘'].map((query) => [
      query,
      3,
      /only straight double quotes/,
    ]),
    ['"a \\"b\\" c"', 5, /write a quote twice/],
    ['"a \\"b\\""', 7, /write a quote twice/],
    ['x AND *a.m*n?', 6, /write \/a\\\.m\.\*n\.\/ for a pattern, or "\*a\.m\*n\?" for that very text/],
    ['*:a', 0, /a field's name has no wildcards/],
    ['a AND (b OR c', 6, /never closes/],
    ['a)', 1, /closes nothing/],
    ['a AND', 5, /^at the end: .* is missing$/],
    ['OR a', 0, /write "OR"/],
    [' ', 1, /empty/],
    ['""', 0, /empty phrase/],
    ['a OR "b', 5, /never closes/],
    ['/a', 0, /never closes/],
    ['/usr/bin', 5, /put a path or a URL in quotes/],
    ['http://a', 5, /put a path or a URL in quotes/],
    ['t:12:30', 2, /has a colon in quotes/],
    ['a :b', 2, /colon must follow/],
    ['a:NOT b', 2, /write NOT a:/],
    ['a AND x:/b(/', 8, /missing \)/],
    ['a AND /(?=b)/', 6, /backtracking: true/],
  ]) {
    const problem = problemOf(when);
    assert.deepEqual([problem.source, problem.path, problem.offset], [when, 'when', offset], when);
    assert.match(problem.message, message);
  }
});

test('a bad tree gives the way to its fault', () => {
  for (const [when, path, message] of [
    [
      { all: ['a', { any: ['b', 'c d'] }] },
      'when.all[1].any[1]',
      /^in when.all\[1\].any\[1\], at character 3/,
    ],
    [{ not: { pattern: '(' } }, 'when.not', /missing \)/],
    [{ any: [{ pattern: 'a', flags: 'x' }] }, 'when.any[0]', /unknown flag "x"/],
    [{ all: ['a'], field: 'x' }, 'when', /field goes with pattern/],
    [{ all: ['a'], atLeast: 1 }, 'when', /atLeast goes with any/],
    [{ any: ['a'], at_least: 1 }, 'when', /write atLeast/],
    [{ pattern: 'a', feild: 'x' }, 'when', /write field/],
    [{ pattern: 'a', field: ['x'] }, 'when', /field must be the name/],
    [{ all: ['a'], not: 'b' }, 'when', /both all and not/],
    [{ all: ['a'], NOT: 'b' }, 'when', /no key NOT: beside all it may have only id, name/],
    [{ any: ['a', 'b'], min: 2 }, 'when', /no key min: .* only atLeast, id/],
    [{ pattern: 'a', negate: true }, 'when', /no key negate: put the condition in \{ not \}/],
    [{ pattern: 'a', ignoreCase: true }, 'when', /no key ignoreCase: write flags/],
    [{ all: 'a' }, 'when', /must be an array/],
    [{ all: [undefined] }, 'when.all[0]', /not undefined/],
    [{ and: [] }, 'when', /but this one has and/],
    [['a'], 'when', /put a list in/],
    [null, 'when', /not null/],
    ...[0, 3, 1.5, '1'].map((atLeast) => [{ any: ['a', 'b'], atLeast }, 'when', /from 1 to/]),
  ]) {
    const problem = problemOf(when);
    assert.equal(problem.path, path);
    assert.match(problem.message, message);
  }
});

test('a condition may have a remark, and a leaf any keys of its own', () => {
  assert.ok(holds({ comment: 'pets', any: [{ pattern: 'a', id: 7, tags: ['x'] }] }, 'a'));
});

test('a condition without its rule is told of "when"', () => {
  for (const given of [{ all: ['a'] }, { query: 'a' }, { When: 'a' }])
    assert.throws(() => compile([given]), /a rule has its condition in "when"/);
});

test('what has a meaning in other languages, and none here, gets a warning', () => {
  const warningsOn = (given) =>
    compile([{ when: 'fine' }, given])
      .explain()
      .toString();
  const misread = String.raw`a=b a!=b Amount>10 x:>10 x:1..100 ip:10.0.0.0/8 x:%a% x:ab~2 x:^ab x:ab$ x:a\.com x:\bab\b
    x:a.+ »a ‹a› x:a,b x:a|b x:!a -a +a 'a' x:“a” ”a” NOT（a） 「北京」 ＂北京＂ （北京 北京） text：北京`;
  for (const when of misread.split(/\s+/))
    assert.match(warningsOn({ when }), /plain text, marks and all/, when);
  const plain = String.raw`a.com c++ 5% x:1,000.50 x:-enc x:id=1 x:\cmd.exe x:$HOME +49 "a=b" /abc/i /a.c/s 10.0.0.1 北京（中国） x:注：甲`;
  for (const when of plain.split(' ')) assert.doesNotMatch(warningsOn({ when }), /plain text|path/, when);
  assert.match(warningsOn({ when: 'path:/api/id' }), /for a path, write "\/api\/id"/);
  for (const given of [{ pattern: 'abc' }, { when: 'abc' }])
    assert.match(warningsOn({ ...given, field: 'Memo' }), /its key "field" chooses no field/);
});

test('a CompileError lists each bad rule and pattern once, and a skipped rule reads no field', () => {
  const given = [
    { when: 'x:/(/ OR /[/]*)/' },
    '(',
    { when: 'NOT a' },
    { when: 'y:a b' },
    { when: 'NOT x:/(/' },
  ];
  assert.throws(
    () => compile(given),
    (error) =>
      error instanceof CompileError && /^4 bad rules:\n {2}rule 0, x:.*\n {2}pattern 1, /.test(error.message),
  );
  const set = compile(given, { onInvalid: 'skip' });
  assert.deepEqual(
    set.problems.map(({ index }) => index),
    [0, 1, 3, 4],
  );
  assert.deepEqual([set.match({ x: {}, y: {} }), set.explain().fields], [[2], ['text']]);
});

test('nesting is whole up to its limit, and refused past it', () => {
  const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 'a');
  for (const wrap of [
    (inner) => `(${inner} OR /\\d/ AND b)`,
    (inner) => ({ any: [inner, 'b'] }),
    (inner) => ({ not: inner }),
  ]) {
    const set = compile([{ when: nested(LIMITS.ruleNesting, wrap) }]);
    assert.deepEqual([set.test('a'), set.test('c')], [true, false]);
    assert.ok(set.findAll('a b 1') && String(set.explain(['a'])) && set.save());
    assert.match(
      problemOf(nested(LIMITS.ruleNesting + 1, wrap)).message,
      /nested deeper than the limit of 250/,
    );
  }
  const circle = { all: [] };
  circle.all.push(circle);
  for (const when of [circle, '('.repeat(1e6), 'NOT '.repeat(1e6)])
    assert.match(problemOf(when).message, /limit of 250/);
});

test('a tree that uses its parts over and over is refused at the limit, as are too many long queries', () => {
  const when = Array.from({ length: 60 }).reduce((inner) => ({ all: [inner, inner] }), 'a');
  const query = Array(500).fill('a').join(' OR ');
  for (const rules of [[{ when }], Array(LIMITS.conditions / 100).fill({ when: query })])
    assert.throws(() => compile(rules), new RegExp(`more conditions than the limit of ${LIMITS.conditions}`));
});
