import assert from 'node:assert/strict';
import test from 'node:test';
import { compile } from '../../dist/index.js';
import { buildSet } from '../../dist/set/build-set.js';

const texts = (matches) => matches.map(({ text }) => text);

/** [patterns, text, what they find as whole words] */
const WHOLE_WORDS = [
  [['мир'], 'мир мир мирный', ['мир', 'мир']],
  [['gar', 'thé', 'C\\+\\+'], 'garçon: thé, C++ ok', ['thé', 'C++']],
  [['कम'], 'कमी', []],
  [['car|carpet'], 'a carpet', ['carpet']],
  [['北京', 'iPhone'], '2008北京买iPhone手机', ['北京', 'iPhone']],
  [['a', '\\d'], 'a_ ٣a a\u0301 𝐀a 1²', ['1']],
  [['コーヒー', 'ไทย'], 'アイスコーヒーA ภาษาไทย1', ['コーヒー', 'ไทย']],
  [['\\p{Any}+?'], 'ab c', ['ab', 'c']],
];

for (const [patterns, text, expected] of WHOLE_WORDS) {
  test(`whole words of ${patterns} in ${text}`, () => {
    const spellings = [
      patterns,
      patterns.map((pattern) => `(${pattern})`),
      patterns.map((pattern) => `(?:${pattern})(?!§)`),
    ];
    for (const list of spellings.slice(0, patterns[0].includes('Any') ? 2 : 3)) {
      assert.deepEqual(
        texts(compile(list, { wholeWords: true, backtracking: true }).findAll(text)),
        expected,
      );
      const flagged = list.map((pattern) => ({ pattern, flags: 'w' }));
      assert.deepEqual(texts(compile(flagged, { backtracking: true }).findAll(Buffer.from(text))), expected);
    }
  });
}

test('without accents, either form matches either form, and a match keeps its marks', () => {
  const forms = [
    'creme',
    'crème',
    'crème'.normalize('NFD'),
    'cr[èx]me',
    'cr[à-ÿ]me',
    'cr\\xe8+me',
    '\\Qcrè\\Eme',
    'crè(?=m)me',
  ];
  const set = compile(forms, { ignoreAccents: true, backtracking: true });
  for (const text of ['crème', 'crème'.normalize('NFD'), 'creme'])
    assert.equal(set.match(text).length, forms.length);
  const [match] = compile(['(caf)e'], { ignoreAccents: true, wholeWords: true }).extract(
    'é cafe\u0301\u0323!',
  );
  assert.deepEqual([match.start, match.text, match.captures], [2, 'cafe\u0301\u0323', ['caf']]);
  assert.deepEqual(
    compile(['o', 'ss', '=', 'か', '[^é]x'], { ignoreAccents: true }).match('ø ß ≠ が èx'),
    [],
  );
  assert.deepEqual(compile(['(?<é>a)'], { ignoreAccents: true }).find('à')[0].groups, { é: 'à' });
});

test('the option literal yields to the field', () => {
  assert.deepEqual(compile(['a.', { pattern: 'a.', literal: false }], { literal: true }).match('ab'), [1]);
});

test('extract sees the matches that findAll omits, and prefers length or order', () => {
  assert.deepEqual(texts(compile(['go bye', 'bye bye']).extract('go bye bye bye')), ['go bye', 'bye bye']);
  const set = compile(['New', 'New York', 'x*']);
  assert.deepEqual(
    [texts(set.extract('New York')), texts(set.extract('New York', { prefer: 'order' }))],
    [['New York'], ['New']],
  );
  assert.throws(() => set.extract('', { prefer: 'first' }), /prefer must be one of/);
});

test('a long match that is passed over again and again is not found again and again', () => {
  for (const [passed, unit] of [
    ['b.*', 'ab'],
    ['б\\pL*', 'aб'],
  ]) {
    const set = buildSet([unit, passed], {});
    const engine = set.runner.engines.of(1);
    const search = engine.search.bind(engine);
    let read = 0;
    engine.search = (subject, from, ...rest) => {
      read += subject.length - from;
      return search(subject, from, ...rest);
    };
    const text = `${unit.repeat(20_000)}c${unit[1]}c`;
    assert.equal(set.extract(text).length, 20_001);
    assert.ok(read > 0 && read < 40 * text.length, `RE2 read ${read} bytes`);
  }
});

test('replace swaps in one pass, and reads $ as JavaScript does', () => {
  const swap = compile([
    { pattern: 'left', replacement: 'right' },
    { pattern: 'right', replacement: 'left' },
  ]);
  assert.equal(swap.replace('left, right'), 'right, left');
  assert.deepEqual(swap.replace(Buffer.from('\xffleft', 'latin1')), Buffer.from('\xffright', 'latin1'));
  for (const source of ['b', '(b)(x)?', '(?<n>b)(?<m>x)?']) {
    for (const template of ['$1$2$3', '$01$10$00$0', '$<n>$<m>$<z>$<', '$$1$&$', '$$$&']) {
      assert.equal(compile([source]).replace('abc', template), 'abc'.replace(new RegExp(source), template));
    }
  }
  assert.equal(compile([{ pattern: '$', literal: true, replacement: '$$&' }]).replace('a$'), 'a$$&');
  assert.throws(
    () => compile([{ pattern: 'a', replacement: '' }, 'b']).replace('a'),
    /pattern 1, \/b\/, has no field "replacement"/,
  );
});

test('a function that replaces may use the set', () => {
  const set = compile([{ pattern: 'é+', label: 'x' }]);
  const change = (match, { label }) => `${label}${match.start}${set.replace(`a${match.text}`, '.')}`;
  assert.equal(set.replace('😀é, éé!', change), '😀x2a., x5a.!');
});

test('with the flag d, a match has the indices that JavaScript gives', () => {
  const [source, text] = ['(?<key>\\w+)=(x)?(?<value>\\S+)', '😀 pin=12é'];
  assert.deepEqual(
    compile([source], { flags: 'd' })
      .findFirst(text)
      .indices.map((span) => span),
    [...new RegExp(source, 'd').exec(text).indices],
  );
  assert.deepEqual(compile([new RegExp(source, 'd')]).findFirst(text).indices.groups, {
    key: [3, 6],
    value: [7, 10],
  });
  assert.equal('indices' in compile([source]).findFirst(text), false);
});

test('matchBatch refuses bad offsets by name', () => {
  const { matchBatch } = compile(['a']);
  const bytes = Buffer.from('aa');
  assert.deepEqual(matchBatch(bytes, Int32Array.of(1)), {
    offsets: Int32Array.of(0),
    indices: Int32Array.of(),
  });
  assert.throws(() => matchBatch(bytes, [0, 1]), /offsets must be an Int32Array/);
  assert.throws(() => matchBatch(bytes, Uint32Array.of(0, 1)), /an Int32Array, not Uint32Array/);
  assert.throws(() => matchBatch('aa', Int32Array.of(0)), /bytes must be a Uint8Array/);
  assert.throws(() => matchBatch(bytes, Int32Array.of()), /one number more/);
  assert.throws(() => matchBatch(bytes, Int32Array.of(-1, 1)), /offsets\[0\] is -1/);
  assert.throws(() => matchBatch(bytes, Int32Array.of(0, 2, 1)), /offsets\[2\] is 1, which is less/);
  assert.throws(() => matchBatch(bytes, Int32Array.of(0, 3)), /offsets\[1\] is 3, which is past/);
});

test('a replacement function must return a text', () => {
  const set = compile(['cat']);
  for (const value of [undefined, null, false, Number.NaN, {}, ['a'], Promise.resolve('a')])
    assert.throws(() => set.replace('cat', () => value), {
      name: 'TypeError',
      message: /must return a string/,
    });
  const texts = ['', 3, new Uint8Array([97]), new URL('file:///a')].map((value) =>
    set.replace('cat', () => value),
  );
  assert.deepEqual(texts, ['', '3', 'a', 'file:///a']);
});

test("another tool's name for a group is plain text, and gets a warning", async () => {
  const warnings = [];
  process.on('warning', ({ message }) => warnings.push(message));
  assert.equal(compile([{ pattern: '(c)at', replacement: '\\1' }]).replace('cat'), '\\1');
  await new Promise(setImmediate);
  assert.match(warnings.join('\n'), /\\1 is plain text.*\$1/);
});

test('getters may use any set in the middle of a replace', () => {
  const other = compile(['x']);
  const meddle = (value) => other.findAll('x'.repeat(99)) && value;
  const set = compile([
    {
      pattern: 'cat',
      get replacement() {
        return meddle(set.replace('cat', 'dog'));
      },
    },
  ]);
  const options = {
    get prefer() {
      return meddle('order');
    },
  };
  assert.equal(set.replace('cat é cat é 😀 cat', undefined, options), 'dog é dog é 😀 dog');
});

test('a match of RegExp that ends inside a character replaces all of it', () => {
  const replaced = (pattern, text, replacement) =>
    compile([pattern], { backtracking: true }).replace(text, replacement);
  assert.equal(replaced('(?<=a).', 'a😀b', 'X'), 'aXb');
  assert.equal(String(replaced('(?<=a)(.)', Buffer.from('a😀b'), '[$1]')), 'a[😀]b');
  assert.equal(replaced('(?<=a)(.)(.)', 'a😀b', '$1$2'), 'a😀b');
  assert.equal(replaced('(?!a).', 'a😀b', 'X'), 'aXX');
});

test('RegExp has its own empty matches inside a character', () => {
  for (const pattern of [/(?=.*\B)/gu, /(?=.*\B)(?=.*)/gu, /(?=.*a)\B/gu]) {
    const starts = compile([pattern], { backtracking: true })
      .findAll('a😀a')
      .map(({ start }) => start);
    assert.deepEqual(
      starts,
      [...'a😀a'.matchAll(pattern)].map(({ index }) => index),
    );
  }
});
