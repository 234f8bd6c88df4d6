import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import test from 'node:test';
import { compile } from 'resieve';

const asRegExp = (source) => new RegExp(source);
const reportOf = (pattern) => compile([pattern], { backtracking: true }).explain().patterns[0];

test('each kind of pattern gets its strategy', () => {
  const set = compile(['\\bcat\\b', 'cat\\s+\\w+', '(?s)cat.*dog', 'cat(?!s)', '\\w+', '('], {
    backtracking: true,
    onInvalid: 'skip',
  });
  const plan = set.explain();
  assert.deepEqual(
    plan.patterns.map(({ strategy }) => strategy),
    ['literal', 'window', 'document', 'document', 'unfiltered', 'skipped'],
  );
  assert.deepEqual(plan.unfiltered, [4]);
  assert.ok(plan.patterns.every(({ reason }) => reason.length > 0));
});

test('required literals follow choices, classes, optional parts, repeats and flags', () => {
  const literalsOf = (pattern) => reportOf(pattern).literals.toSorted();
  assert.deepEqual(literalsOf('gr[ae]y'), ['gray', 'grey']);
  assert.deepEqual(literalsOf('(?:cat|dog)s?'), ['cat', 'dog']);
  assert.deepEqual(literalsOf('ab?c'), ['abc', 'ac']);
  assert.deepEqual(literalsOf('(?:ab){2}'), ['abab']);
  assert.deepEqual(literalsOf('(?i)МИР'), ['мир']);
  assert.deepEqual(literalsOf('cat|\\w'), []);
  assert.deepEqual(literalsOf('(?=.*cat)'), ['cat']);
  assert.deepEqual(literalsOf('(?!.*cat)'), []);
  assert.deepEqual(literalsOf('(?i)kite(?! toy)'), ['kite']);
  assert.deepEqual(reportOf('(?is)(?=.*cat)(?=.*\\Qdog\\E)').requires, [[['dog'], ['cat']]]);
  assert.deepEqual(reportOf('cat.*dog').requires, [[['cat'], ['dog']]]);
});

test('it warns of what will surprise the author, and of nothing else', () => {
  assert.match(reportOf('\\w+').warnings.join(), /no usable literal/);
  for (const pattern of ['a*', 'cat|', '^', '.*$'])
    assert.match(reportOf(pattern).warnings.join(), /matches every document/);
  for (const pattern of ['\\bcafé\\b', '\\bмир', '\\b(?:tea|чай)', '\\b[а-я]+x', 'éa?\\b', 'x\\pL\\b']) {
    assert.match(reportOf(pattern).warnings.join(), /\\b is ASCII only/, pattern);
  }
  assert.match(reportOf(asRegExp('\\Acat(?=s)')).warnings.join(), /\\A is just the letter A/);
  assert.match(
    reportOf(asRegExp('\\p{L}cat(?=s)')).warnings.join(),
    /\\p is just the letter p without the flag u/,
  );
  assert.match(reportOf('(?i)\\bcafé\\b(?!s)').warnings.join(), /\\b is ASCII only/);
  assert.match(reportOf('cat[][()](?=s)').warnings.join(), /\[\] matches nothing/);
  assert.match(reportOf('\\Acat.{,3}(?=s)').warnings.join(), /write \{0,n\}/);
  for (const pattern of [
    '\\Acat\\h\\p{L}(?=s)',
    '(?i)\\bkiss\\b',
    '\\bnaïve\\b',
    'cat.\\b',
    'cat\\S+\\b',
    '\\bcat\\W\\b',
  ]) {
    assert.deepEqual(reportOf(pattern).warnings, [], pattern);
  }
  assert.doesNotMatch(reportOf('^$').warnings.join(), /matches every/);
  assert.match(
    compile(['the']).explain(Array(20).fill('the')).patterns[0].warnings.join(),
    /every document given/,
  );
});

test('with documents it reports what happened, the costliest first', () => {
  const plan = compile(['cat', '\\w\\W', 'dog']).explain(['a cat', 'concat cats', 'é']);
  const { patterns, cost, ...totals } = plan.analysis;
  assert.deepEqual(totals, {
    documents: 3,
    bytes: 18,
    hits: 2,
    candidates: 5,
    engineCalls: 0,
    bytesVerified: 0,
    matches: 4,
  });
  // The sweep leaves to the engine only a document that has bytes which are no character.
  const odd = Buffer.from(`${'a'.repeat(1999)}\xff`, 'latin1');
  const long = compile(['\\w\\W']).explain(['a cat', 'a'.repeat(3000), odd]).analysis;
  assert.deepEqual([long.engineCalls, long.bytesVerified], [1, 2000]);
  assert.deepEqual(
    patterns.map(({ index }) => index),
    [1, 0, 2],
  );
  assert.deepEqual(JSON.parse(JSON.stringify(plan)), plan);
  assert.match(
    String(plan),
    /costliest first:\n.*#1 .*\n[\s\S]*#0 \/cat\/\n {4}literal: .*\n {4}requires: "cat"/,
  );
});

test('words in several scripts all fit the fast form', () => {
  let seed = 1;
  const below = (count) => {
    seed = (seed * 48271) % 2147483647;
    return seed % count;
  };
  const wordFrom = (first) => String.fromCodePoint(...Array.from({ length: 8 }, () => first + below(24)));
  const words = Array.from({ length: 3000 }, (_, i) => wordFrom([0x61, 0x430, 0x3b1][i % 3]));
  assert.equal(compile(words).explain().automaton.compactStates, 0);
});

test('it says when there is no WebAssembly', () => {
  const script = `import { compile } from 'resieve';
    const plan = compile(['cat']).explain();
    console.log(plan.webAssembly, String(plan).includes('warning: WebAssembly'));`;
  const said = (flag) =>
    String(execFileSync(process.execPath, [...flag, '--input-type=module', '-e', script], { stdio: 'pipe' }));
  assert.deepEqual([said([]), said(['--jitless'])], ['true false\n', 'false true\n']);
});
