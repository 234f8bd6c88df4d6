import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import RE2 from 're2';
import { Random } from '../../build/corpus/generate.js';
import { compile } from '../../dist/index.js';
import { respell } from '../../dist/syntax/respell.js';
import { Unspellable } from '../../dist/syntax/respell-class.js';
import { check, seeds } from '../support/property.js';

const { raw } = String;
const setOf = (pattern, options) => compile([pattern], { backtracking: true, ...options });
const found = (pattern, text, options) =>
  setOf(pattern, options)
    .findAll(text)
    .map((match) => match.text);

/** It holds everywhere, and RE2 refuses it. */
const ON_REGEXP = raw`(?!\b\B)`;

/** [pattern, text, its matches] */
const MEANINGS = [
  ['(?P<b>kite)(?! toy)', 'kite toy, kite', ['kite']],
  [raw`(?P<w>\w+) (?P=w)`, 'a to to', ['to to']],
  ['(?i)kite(?! toy)', 'KITE TOY Kite \u212aite', ['Kite', '\u212aite']],
  ['a(?i)b|c', 'aB Ab C', ['aB', 'C']],
  ['(?:a(?i)b|x)c', 'aBc aBC Xc', ['aBc', 'Xc']],
  ['(?i)a(?-i:b)[^c]', 'Abd ABd AbC', ['Abd']],
  ['(?i:𐐀[σ-τ])x', '𐐨ςx 𐐀ΤX', ['𐐨ςx']],
  [raw`(?i)\bs\b`, 'ſ S aſa', ['S', 'ſ']],
  [raw`^\d+ (?i)(\w+) \1`, '7 no NO', ['7 no NO']],
  [raw`(?i:x)(\w)\1`, 'Xaa XaA', ['Xaa']],
  ['(?s:a.)b.', 'a\nb\n a\nbc', ['a\nbc']],
  ['(?m:^a$)|^b', 'b\na\nb', ['b', 'a']],
  ['(?U)a+|b+?', 'aabb', ['a', 'a', 'bb']],
  ['a+(?i)?b', 'b aab', ['b', 'aab']],
  ['[[:digit:]]+(?!%)', '42', ['42']],
  ['[[:^alpha:]x]+', 'a1xé😀b', ['1xé😀']],
  ['(?i)[[:^upper:]]+', 'aK\u212a12', ['12']],
  [raw`(?m)\A.|.\z`, 'ab\ncd', ['a', 'd']],
  [raw`\A*a\b+`, 'ab a', ['a']],
  [raw`\Q[a.\\E+\Q)\E`, raw`[a.\\)`, [raw`[a.\\)`]],
  [raw`a{\Q\E2}`, 'aa a{2}', ['a{2}']],
  [raw`(a)\1\Q0\E\1\x30`, 'aa0a0', ['aa0a0']],
  [raw`\x{1F600}+\u{41}\a\101\12\407`, '😀😀A\x07A\nć', ['😀😀A\x07A\nć']],
  [raw`[\x{1F600}-\uD83D\uDE02\a]+`, '😁\x07😃', ['😁\x07']],
  [raw`\pL\PL\p{Greek}\p{^Greek}\P{^Han}`, '𠀀😀σa中', ['𠀀😀σa中']],
  [raw`\p{Letter}\p{Script=Han}[^\pN\PL]`, 'é中1 é中м', ['é中м']],
  [raw`\pC`, '\u0378\u00ad', ['\u00ad']],
  [raw`(?i)[\P{Lu}x]+`, 'aA1xX', ['1xX']],
  [raw`(?<=(?i)[^\P{Lu}x])\d`, 'a1 x2 -3', ['1']],
  [raw`\pL\-\_\ {]}\é[\w-.]+[a-\d]`, 'м-_ {]}éa-.-', ['м-_ {]}éa-.-']],
  ['[]a]+', 'b]a', [']a']],
  [raw`\[[^]]*\]|[^][]`, '[a]b]', ['[a]', 'b']],
  [raw`[^]\[]+|\[[^]]\]`, 'ab[c]', ['ab', '[c]']],
  [raw`[^]\[ ]+`, 'a b[c]', ['a', 'b', 'c']],
  [raw`\[[^]][^]]*\]|<\[[^]](?:.*?)\]`, '[] [abc] <[de]', ['[abc]', '<[de]']],
  [raw`\[[^]\[]`, '[a [[', ['[a']],
  [raw`\[[^]\s][[:alpha:]\[]*\]`, '[ a] [ab]', ['[ab]']],
  [raw`[^] \[a] [[:alpha:]\]]`, 'x [a] b', ['x [a] b']],
  [raw`\[[^]\s][\w ]*\]`, '[ a] [ab]', ['[ab]']],
  [raw`\[[^]\s][^\]]*\]`, '[ a] [ab]', ['[ab]']],
  [raw`\[[^]\s][[:alpha:]]*\]`, '[ a] [ab]', ['[ab]']],
  [raw`a\h+b\H`, 'ahbc a\t\xa0bc a b ', ['a\t\xa0bc']],
  [raw`\w\Z`, 'aZ\nb\n', ['b']],
];

for (const [pattern, text, matches] of MEANINGS) {
  test(`/${pattern}/ keeps its meaning on RegExp`, () => {
    for (const flags of ['', 'u'])
      assert.deepEqual(found({ pattern: `(?:${pattern})${ON_REGEXP}`, flags }, text), matches);
  });
}

test("a text without such spellings has JavaScript's meaning, and so has every RegExp", () => {
  const text = 'a\n]😀 Aa p{L} h :] \u212a\\A [x]';
  const sources =
    raw`[^]. [^]\s\[x][^\]]* [^]\s\[x] [^]\[\w+] \[[^]] \[[^]*] \[[^]+?] [^][a-z] (?:[]|a) (?:[]|a|[]) ([^])] .\s [\A] \\A [:h:] \R|k ]. \101`.split(
      ' ',
    );
  const regExps = raw`\Aa \p{L} \h [[:alpha:]] []a] \Qa\E|a`.split(' ');
  for (const source of [...sources, ...regExps]) {
    const regExp = new RegExp(source + ON_REGEXP, 'gi');
    const given = [regExp, { pattern: regExp }];
    if (sources.includes(source)) given.push({ pattern: regExp.source, flags: 'i' });
    for (const pattern of given) assert.deepEqual(found(pattern, text), text.match(regExp) ?? [], source);
  }
  assert.deepEqual(found({ pattern: raw`\P{Lu}(?=!)`, flags: 'iu' }, 'A!'), ['A']);
});

test('flags and options bear on a respelled pattern as on any other', () => {
  assert.deepEqual(found('(?-i:a)b(?!x)', 'aB AB', { flags: 'i' }), ['aB']);
  assert.deepEqual(found('^a.(?-ms:.$)(?!x)', 'a\nb\na\nc', { flags: 'ms' }), ['a\nc']);
  assert.deepEqual(found('(?i)мир(?!,)', 'Мир, МИР мирный', { wholeWords: true }), ['МИР']);
  assert.deepEqual(['B', 'a\nb'].map(setOf('(?im)^b$(?!x)', { anchor: 'both' }).test), [true, false]);
  const accents = { ignoreAccents: true };
  assert.deepEqual(found(raw`(?i)\x{e9}\Qè\E[ü\pN](?!x)`, 'EÊU', accents), ['EÊU']);
  assert.deepEqual(found('[[:^alpha:]](?!x)', 'aé1', accents), ['1']);
  const [{ captures, groups }] = setOf(raw`\Q(\E(?i:(a))(?P<é>b)(?P=é)`, accents).find('(Abb');
  assert.deepEqual([captures, groups], [['A', 'b'], { é: 'b' }]);
});

test('lookaheads after inline flags are still tried once for each line', () => {
  const { gate } = setOf('(?is)(?=.*red)(?=.*kite)').runner.catalog.parsed(0);
  assert.equal(gate.crossesLines, true);
});

test('what is wrong, or has no exact equal, is an error or a warning that says so', (t) => {
  const warned = t.mock.method(process, 'emitWarning', () => {});
  const faults = {
    '\\C': /it has no \\C/,
    '(a)(?i)\\1': /backreference can ignore case only if the whole pattern does/,
    '(?i)(a)\\1(?-i)\\1': /backreference can ignore case only/,
    '\\A\\y': /Invalid escape \\y/,
    '\\A\\1': /there is no group 1/,
    '\\x{110000}': /Invalid escape/,
    '\\p{Nope}': /Invalid property name/,
    '[[:nope:]]': /Invalid class \[:nope:\]/,
    '(?i)[z-a]': /out of order/,
    '(?i)[': /Unterminated character class/,
    '(?i)[a\\]': /Unterminated character class/,
    '(?i)\\': /at end of pattern/,
    '(?i)a++': /possessive/,
    '((?i)?:a)': /Nothing to repeat/,
    '(?i)(?s-:a)': /Invalid group/,
    '(?i)a)': /Unmatched/,
    [`(?i)${raw`\p{Lu}`.repeat(1000)}`]: /over the limit of 2000000/,
  };
  const runsAsItStands = (source) => {
    try {
      return Boolean(new RegExp(source));
    } catch {
      return false;
    }
  };
  for (const [pattern, fault] of Object.entries(faults)) {
    const source = `(?=a)${pattern}`;
    if (!runsAsItStands(source)) assert.throws(() => setOf(source), fault, pattern);
    else assert.match(setOf(source) && warned.mock.calls.at(-1).arguments[0], fault, pattern);
  }
  assert.deepEqual(setOf('(?=C)\\C').match('C'), [0]);
});

test('a long pattern is read to its end, however wrong it is', () => {
  for (const part of ['[', '[[:a:]', '[]\\[', '(?<a', '(?P=', '\\p{', '\\k<', '[\\x41-'])
    assert.throws(() => respell(`${part.repeat(200_000)}[`, ''), Unspellable, part);
  for (const part of [raw`[!-[:x:]\[[^]a]`, raw`\Q[\E\[[^]a]`])
    assert.throws(() => setOf(`(?!x)${part.repeat(100_000)}`), /RegExp refuses/, part);
  assert.throws(() => setOf(`(?=a)a${'*(?i)'.repeat(20_000)}`), /nested deeper|RegExp refuses/);
});

/** Without a return and Unicode's spaces, on which the two dialects differ. */
const CHARS = [...'aabbABkKsS01_ -]{\n\x07', ...'éÉſ\u212aσςΣµм中😀𐐀𐐨'];

const ATOMS =
  raw`a a b A k s σ é 𐐀 😀 0 . . ] \{ \- \_ \n \a \101 \x41 \x{212a} \u{1F600} \u00e9 \Qa\E \d \D \w \W \s \S
  \pL \PL \p{Lu} \P{Ll} \p{Greek} \p{^Greek} \P{^Latin} \pC \p{Any} []a] [^]a] [^][]`.split(/\s+/);
const MEMBERS =
  raw`a k-s A-Z é σ 😀 𐐀-𐐧 \] \- \a \x{17f} \d \w \W \S \pL \PN \p{Lu} \P{Lu} \p{^Greek} \P{Ll} \PC
  [:alpha:] [:^lower:] [:upper:] [:punct:] [:^word:] [:space:] \d-a-b`.split(/\s+/);
const EMPTY = raw`^ $ \A \z \b \B \A? \Q\E (?i) (?i) (?-i) (?m) (?s) (?U) (?im-s) (?-mU)`.split(' ');
const OPENINGS = '( (?: (?i: (?-i: (?s: (?m: (?U: (?is-m: (?P<'.split(' ');

/** The dialects differ on a repeat whose turn is empty or skips a group, so a repeated group is one plain atom. */
function makePattern(random) {
  let names = 0;
  const opening = () => random.pick(OPENINGS).replace('<', () => `<n${names++}>`);
  const atom = () =>
    random.chance(0.7)
      ? random.pick(ATOMS)
      : `[${random.pick(['', '^'])}${random.list(random.between(1, 3), () => random.pick(MEMBERS)).join('')}]`;
  const repeat = () => random.pick(['*', '+', '?', '{2}', '{1,3}']) + random.pick(['', '', '?']);
  const term = (depth) => {
    const roll = random.next();
    if (roll < 0.25) return random.pick(EMPTY);
    if (roll < 0.45 && depth > 0) return `${opening()}${choice(depth - 1)})`;
    if (roll < 0.55) return `${opening()}${atom()})${repeat()}`;
    return atom() + (random.chance(0.3) ? repeat() : '');
  };
  const sequence = (depth) => random.list(random.between(1, 3), () => term(depth)).join('');
  const choice = (depth) => random.list(random.pick([1, 1, 2]), () => sequence(depth)).join('|');
  return choice(2);
}

test("a pattern of RE2's gives RE2's matches and groups when it runs on RegExp", () => {
  let matches = 0;
  const property = fc.property(seeds, (seed) => {
    const random = new Random(seed);
    const source = makePattern(random);
    const flags = [...'imsu'].filter(() => random.chance(0.2)).join('');
    // The last atom keeps every match from being empty, since RE2 finds a \B also inside a character.
    const pattern = `(?:${source})(?s:.)`;
    const [engine, set] = [
      new RE2(pattern, `${flags.replace('u', '')}gu`),
      setOf(pattern + ON_REGEXP, { flags }),
    ];
    for (let i = 0; i < 20; i++) {
      const text = random.list(random.between(1, 12), () => random.pick(CHARS)).join('');
      const expected = [...text.matchAll(engine)].map((match) => [
        match.index,
        ...match,
        { ...match.groups },
      ]);
      const actual = set
        .findAll(text)
        .map((match) => [match.start, match.text, ...match.captures, match.groups]);
      assert.deepEqual(actual, expected, `/${pattern}/${flags} on ${JSON.stringify(text)}`);
      matches += expected.length;
    }
  });
  check(property, 1000);
  assert.ok(matches > 10_000, `only ${matches} matches`);
});

test('half an emoji, and a [^] that looks like the start of a class, get a warning', () => {
  const warned = (pattern, flags) =>
    compile([{ pattern: `(?<!x)${pattern}`, flags }], { backtracking: true })
      .explain()
      .patterns[0].warnings.flatMap((warning) => /half of an emoji|any character/.exec(warning) ?? []);
  for (const [pattern, flags] of [['[🖕💩]'], ['💩{2,}'], [raw`\ud83d\ude00+`], [raw`\#[💩]`, 'u']])
    assert.deepEqual(warned(pattern, flags), ['half of an emoji'], pattern);
  for (const pattern of ['[^]|]+', '[^]()]*', '(?i)[^]|]+', '[^]*]+', '[^]+-]', raw`[^]\[ ]\w+`])
    assert.deepEqual(warned(pattern), ['any character'], pattern);
  for (const [pattern, flags] of [
    ['💩a+'],
    ['(?:💩)+'],
    ['[💩]', 'u'],
    ['(?i)[💩]'],
    [raw`\[[^]*]`],
    ['[^]a]+'],
    [raw`\[(?:(?!a)[^])*]`],
    [raw`[\ud800-\udbff][\udc00-\udfff]+`],
    [raw`[\ud800-\udbff\udc00-\udfff]`],
    ['[^]|[a]+'],
  ])
    assert.deepEqual(warned(pattern, flags), [], pattern);
  assert.throws(() => compile(['[😀-🙏](?!x)'], { backtracking: true }), /needs the flag u/);
});
