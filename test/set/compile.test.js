import assert from 'node:assert/strict';
import test from 'node:test';
import { runInNewContext } from 'node:vm';
import { CompileError, compile } from 'resieve';

const problemOf = (pattern, options) =>
  compile([pattern], { onInvalid: 'skip', ...options }).problems[0]?.message;

test('a CompileError lists every bad pattern with its index, source and reason', () => {
  assert.throws(
    () => compile(['ok', '(a', { pattern: 'b', flags: 'x' }, 'fine', /c/y, 7, { id: 1 }, '(a']),
    (error) => {
      assert.ok(error instanceof CompileError);
      assert.deepEqual(
        error.problems.map(({ index }) => index),
        [1, 2, 4, 5, 6, 7],
      );
      assert.deepEqual(error.problems[0], { index: 1, source: '(a', message: 'missing ): (a' });
      assert.match(error.message, /pattern 2, \/b\/: unknown flag "x"/);
      assert.match(error.message, /pattern 6.*the field "pattern" must be a string or a RegExp/);
      return true;
    },
  );
});

test('skipping keeps the indices of the others', () => {
  const set = compile(['(', 'a', '[', 'b'], { onInvalid: 'skip' });
  assert.deepEqual(
    [set.match('([ab'), set.first('b'), set.problems.map(({ index }) => index)],
    [[1, 3], 3, [0, 2]],
  );
});

test('errors name the construct and the way out', () => {
  assert.match(problemOf('a(?=b)'), /lookahead.*backtracking: true/);
  assert.match(problemOf('(?<!a)b'), /lookbehind.*backtracking: true/);
  assert.match(problemOf('(a)\\1'), /backreference.*backtracking: true/);
  assert.match(problemOf('(?i)(?P<a>a)(?!b)'), /lookahead; the option backtracking: true runs/);
  assert.match(problemOf('(?P<a>a)(?P=a)'), /backreference; the option backtracking: true runs/);
  const source = 'a\\Z';
  assert.match(problemOf(source), /; or the option backtracking: true runs/);
  for (const pattern of [new RegExp(source), 'a\\R', 'a\\Z\\C'])
    assert.doesNotMatch(problemOf(pattern), /backtracking/);
  assert.match(problemOf('a++'), /possessive.*a\+ for a\+\+/);
  assert.match(problemOf('a++', { backtracking: true }), /possessive/);
  assert.match(problemOf('\\h'), /write \[\\t\\p\{Zs\}\]/);
  assert.match(problemOf('a\\Z'), /write \\n\?\\z/);
  assert.match(problemOf('(?>a)'), /atomic/);
  assert.match(problemOf('(?x)a'), /no x flag/);
  assert.match(problemOf('\\p{IsLatin}'), /\\p\{Latin\}/);
  assert.equal(
    problemOf('(?=a)(', { backtracking: true }),
    'missing ) (RegExp refuses this pattern too: Unterminated group)',
  );
  assert.match(problemOf('(?=a)[z-a]', { backtracking: true }), /range: z-a \(RegExp refuses/);
});

test('an anchor cannot make a bad pattern good', () => {
  assert.match(problemOf('a)(b', { anchor: 'both' }), /unexpected \)/);
  assert.match(problemOf('(?=a))(b', { anchor: 'both', backtracking: true }), /RegExp refuses/);
});

test('flags come from the pattern, and else from the options', () => {
  const patterns = [
    'a',
    { pattern: 'a', flags: '' },
    /a/,
    /a/g,
    /a/m,
    { pattern: /a/i, flags: 's' },
    { pattern: 'a', flags: 'gudi' },
  ];
  assert.deepEqual(compile(patterns, { flags: 'i' }).match('A'), [0, 2, 3, 6]);
});

test('a literal pattern is plain text', () => {
  const text = 'a.b*\\Q(?<x/\\E[$]{2}|^\\u0041';
  const set = compile([
    { pattern: text, literal: true, flags: 'i' },
    { pattern: 'a.b', literal: true },
  ]);
  assert.deepEqual([set.match(text.toUpperCase()), set.match('axb')], [[0], []]);
});

test('identical patterns share their work and keep their indices', () => {
  const set = compile(['(a)x', 'b', /(a)x/, '(a)x']);
  assert.deepEqual(set.match('ax b'), [0, 1, 2, 3]);
  const [first, , second] = set.find('ax b');
  assert.deepEqual(second, { ...first, patternIndex: 2 });
  assert.notEqual(second.captures, first.captures);
  assert.equal(set.explain(['ax']).analysis.hits, 1);
});

test('offsets slice the string after emoji and accents, and count bytes in bytes', () => {
  const set = compile(['(?<word>w\\S+)(!)?']);
  const text = `${'😀é'.repeat(100)} wörld`;
  const match = { patternIndex: 0, text: 'wörld', captures: ['wörld', undefined], groups: { word: 'wörld' } };
  assert.deepEqual(set.findAll(text), [{ ...match, start: 301, end: 306 }]);
  assert.deepEqual(set.findAll(Buffer.from(text)), [{ ...match, start: 601, end: 607 }]);
});

test('after an empty match, findAll moves on by one code point', () => {
  const text = 'a😀aé';
  const starts = compile(['a*'])
    .findAll(text)
    .map(({ start }) => start);
  assert.deepEqual(
    starts,
    [...text.matchAll(/a*/gu)].map(({ index }) => index),
  );
});

test('wrong arguments are refused by name', () => {
  assert.throws(() => compile('abc'), /patterns must be an array/);
  assert.throws(() => compile([], { anchor: 'end' }), /anchor must be one of/);
  assert.throws(() => compile([], { flags: 'y' }), /the option flags: unknown flag "y"/);
  assert.throws(() => compile([], { sample: 'text' }), /sample must be an array/);
  assert.throws(() => compile([], { automatonBytes: -1 }), /automatonBytes/);
  assert.throws(() => compile(['a']).match(7), { name: 'TypeError', message: /not number/ });
});

test('bytes and RegExps from another realm, as test runners make them, are taken', () => {
  assert.deepEqual(compile([runInNewContext('/A/i')]).match(runInNewContext('new Uint8Array([97])')), [0]);
});

test('an empty set matches nothing', () => {
  const set = compile([]);
  assert.deepEqual([set.match('a'), set.test('a'), set.first('a'), set.findAll('a')], [[], false, -1, []]);
});

test('under backtracking, an error names the fault and not the lookaround beside it', () => {
  const faultOf = (source) => problemOf(source, { backtracking: true });
  assert.match(faultOf('(?<=key=)\\w++'), /^bad repetition operator: \+\+ .*possessive/);
  assert.match(faultOf('(?=k)(?>key)'), /atomic/);
  assert.match(faultOf('\\h\\w++'), /possessive/);
  assert.match(faultOf('\\w+\\Z('), /^missing \).*Unterminated group/);
});

test('a text whose escape is a mere letter to RegExp is not sent there, and gets a warning there', (t) => {
  const warned = t.mock.method(process, 'emitWarning', () => {});
  assert.doesNotMatch(problemOf('key=\\K\\w+'), /backtracking/);
  const source = 'key=\\K\\w+';
  compile([new RegExp(source), '(?=a)\\w\\.'], { backtracking: true });
  assert.equal(warned.mock.callCount(), 0);
  compile(['a', source], { backtracking: true });
  assert.match(warned.mock.calls[0].arguments[0], /pattern 1, .*\\K is just the letter K/);
});

test('a pattern on which RegExp runs out of stack is named', () => {
  const set = compile(['(?<=")(?:[^"\\\\]|\\\\.)*(?=")'], { backtracking: true });
  assert.throws(() => set.match(`"${'a'.repeat(2e7)}"`), {
    name: 'RangeError',
    message: /out of stack for \/\(\?<="\)/,
  });
});
