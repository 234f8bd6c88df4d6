import assert from 'node:assert/strict';
import test from 'node:test';
import { compile } from '../../dist/index.js';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { checkCase } from '../support/differential.js';

/** [pattern, a text that it matches, one that it does not] */
const MEANINGS = [
  ['\\Qa/b\\E', 'a/b', 'a\\/b'],
  ['\\Q(?<x\\E', '(?<x', '(?P<x'],
  ['\\Q\\u0041\\E', '\\u0041', 'A'],
  ['\\Qfun|stuff', 'fun|stuff', 'fun'],
  ['^\\Qa/\\E+$', 'a//', 'a/a/'],
  ['a{\\Q\\E2}', 'a{2}', 'aa'],
  ['[(?<]', '<', 'P'],
  ['\\uD83D\\uDE00', '😀', '😁'],
  ['[\\uD83D\\uDE00-\\uD83D\\uDE02]', '😁', '😃'],
  ['(?i)kiss', 'Kiſs', 'kis'],
  ['(?i)straße', 'STRAẞE', 'STRASSE'],
  ['(?i)οδος', 'ΟΔΟΣ', 'οδο'],
  ['a(?i)b|c', 'C', 'Ab'],
  ['(?:a(?i)b)c', 'aBc', 'aBC'],
  ['a{,3}', 'a{,3}', 'aa'],
  ['[]a]', ']', 'b'],
  ['\\101\\cJ', 'A\n', 'a\n'],
  ['a\\C\\Cb', 'aéb', 'axb'],
  ['[[:alpha:]]\\pL', 'aé', 'éa'],
  ['\\bcafé\\b', 'cafés', 'café au lait'],
  ['a$', 'a', 'a\n'],
  ['a\\sb', 'a\fb', 'a\vb'],
];

for (const [pattern, yes, no] of MEANINGS) {
  test(`/${pattern}/ has RE2's meaning, to the probe and to the engine`, () => {
    const set = compile([pattern, `(${pattern.replace(/\\Q[^\\]*$/, '$&\\E')})`]);
    assert.deepEqual([set.match(yes), set.match(no)], [[0, 1], []]);
    assert.deepEqual(
      set.find(yes).map((match) => match.patternIndex),
      [0, 1],
    );
  });
}

test('every named class holds the characters that RE2 gives it', () => {
  const posix = 'alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit'.split(
    ' ',
  );
  const properties = 'L Lu Ll M N Nd P Pd S Sm Sk Z C Cc Latin Common Greek Any Emoji'.split(' ');
  const classes = [
    ...[...'dDsSwW'].map((letter) => `\\${letter}`),
    ...posix.flatMap((name) => [`[[:${name}:]]`, `[[:^${name}:]]`]),
    ...properties.flatMap((name) => [`\\p{${name}}`, `[^\\P{${name}}]`, `\\p{^${name}}`]),
  ];
  const patterns = classes.flatMap((name) => ['', 'i'].map((flags) => ({ pattern: `<${name}>`, flags })));
  const chars = [
    ...Array(0x80).keys(),
    0x85,
    0xa0,
    0xe9,
    0x17f,
    0x295,
    0x345,
    0x212a,
    0xd7ff,
    0xe000,
    0x1171e,
    0x1ffff,
    0x20000,
  ].map((c) => String.fromCodePoint(c));
  checkCase(
    {
      patterns,
      texts: chars.map((char) => `<${char}>`),
      options: { onInvalid: 'skip' },
      tuning: DEFAULT_TUNING,
    },
    50,
  );
});

test('compile refuses exactly what RE2 refuses at the edges of its grammar', () => {
  const patterns =
    String.raw`a{1000} a{1001} (a{100}){10} (a{100}){11} (a{0}){1000} ((a{2,}){500}){2} a{2,1} a** a*?? a*(?i)*
    * (?i)* |* (*) ^* \b+ (?) (?-) (?i-) (?i-s:a) (?P<a>.)(?P<a>.) (?P<é>.) (?P<a-b>.) (?P<>.) (?P=a) \8 \1 \12 \x{110000} \xZ \x{} \_ \é
    \pX \p{Nope} \p \p{ [z-a] [a-\d] [\d-a] [[:nope:]] [[:a] [\Q] [\b] \ ( ) [ [^] \ca a{999999999} a{9999999999} \pL{1000} (\pL{400})`
      .split(/\s+/)
      .map((pattern) => pattern.replace('\\Q', '\\q'));
  checkCase({
    patterns,
    texts: ['a', 'aa{9999999999}_'],
    options: { onInvalid: 'skip' },
    tuning: DEFAULT_TUNING,
  });
});

test('the quirks of RE2 on merged branches and malformed bytes are kept', () => {
  const patterns = [
    '<(?:[Kk]|1)>',
    '<[Kk]>',
    '<(?:[\\x{80}-\\x{7ff}]|[\\x{800}-\\x{10ffff}])>',
    '<.>',
    '<\\x{d800}>',
    '<\\x{fffd}>',
  ];
  const middles = ['e284aa', 'e08080', 'eda080', 'f4908080', 'ff', 'c3', 'efbfbd'];
  const texts = [...middles.map((hex) => Buffer.from(`3c${hex}3e`, 'hex')), '<\ud800>'];
  checkCase({ patterns, texts, options: {}, tuning: DEFAULT_TUNING });
});

test("a backtracking pattern has RegExp's meaning", () => {
  const matches = (pattern, text, options) =>
    compile([pattern], { backtracking: true, ...options }).test(text);
  assert.equal(matches('(?<=a)\\sb', 'a\u00a0b'), true);
  assert.equal(matches('(?<=a).b', 'a\rb'), false);
  assert.equal(matches('(?<=a)..b', 'a😀b'), true);
  assert.equal(matches(/(?<=a).b/u, 'a😀b'), true);
  assert.equal(matches(/(?<=\p{L})b/u, 'éb'), true);
  assert.equal(matches({ pattern: '(?<=a)\\-', flags: 'u' }, 'a-'), true);
  assert.equal(matches(/(?=.*foo)(?=.*bar)/, 'bar foo'), true);
  assert.equal(matches(/(\w+) \1/, 'no no'), true);
  assert.equal(matches(/(?!a)b/m, 'a\nb', { anchor: 'start' }), false);
  assert.equal(matches(/(?!a)/u, '😀', { anchor: 'both' }), false);
});
