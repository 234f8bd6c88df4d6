import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import RE2 from 're2';
import { compile } from 'resieve';
import { check } from '../support/property.js';

const OPTIONS = { ignoreAccents: true, backtracking: true };

/** [pattern, texts that it matches, texts that it does not] */
const MEANINGS = [
  ['[\\p{Nd}-ü]', '7 - ü u', 'c e'],
  ['[\\pN-ü]', '7 - u', 'c e'],
  ['[é-\\d](?!x)', 'é e - 7', 'f'],
  [/[\d-é-ü](?!x)/, 'e u - 7', 'n'],
  ['[\\d-é-ü]', 'e n u - 7', 'c'],
  ['[é-]', 'e -', 'f'],
  ['[-é]', 'e -', 'c'],
  ['[]é]', 'e ]', 'c'],
  ['[^]é]', 'c', 'e é ]'],
  ['[]-é]', 'C ]', 'B Z'],
  ['[\\0-\\cZ-é]', 'e -', 'c'],
  ['[\\1-\\17-é](?!x)', 'e -', 'c'],
  ['[\\351-\\353]', 'e', 'c i'],
  ['\\407', 'ć c', 'e'],
  ['[ž-\\uD83D\\uDE00]', 'z a', 'q'],
  ['[+-[:é:]]', 'e] A]', 'e c]'],
  ['\\Q\\É.\\E', '\\E. \\É.', '\\Ex .'],
];

for (const [pattern, yes, no] of MEANINGS) {
  test(`without accents, ${pattern} has the base letters of its own letters and no others`, () => {
    const set = compile([pattern], { ...OPTIONS, anchor: 'both' });
    assert.deepEqual(`${yes} ${no}`.split(' ').filter(set.test), yes.split(' '));
  });
}

const bare = (char) => char.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
const ACCENTED = Array.from({ length: 0x2200 }, (_, code) => String.fromCharCode(code)).filter(
  (char) => /^\p{L}[\u0300-\u036f]/u.test(char.normalize('NFD')) && bare(char).length === 1,
);
const PLAIN = [...Array.from({ length: 0x80 }, (_, code) => String.fromCharCode(code)), ...'æøиα'];

/** No named class here has an accented letter, so all that a class has of those comes from its ranges. */
const PARTS =
  String.raw`- - - - - - ] ^ [ : a c z 0 7 é é ü ü ç Ž й 😀 \d \s \w \p{Nd} \pN [:digit:] \- \] \\ \t \b \0 \17
  \351 \407 \cJ \c \xe9 \x{fc} \u00e7 \u{17e} \uD83D\uDE00 \é`.split(/\s+/);

/** Each gives the engine's own reading of a class, and the pattern that brings the class to that engine. */
const ENGINES = {
  RE2: (source) => [new RE2(`^${source.replaceAll('\\uD83D\\uDE00', '😀')}$`, 'u'), source],
  RegExp: (source) => [new RegExp(`^${source}$`), new RegExp(`${source}(?!~)`)],
  'RegExp with u': (source) => [new RegExp(`^${source}$`, 'u'), new RegExp(`${source}(?!~)`, 'u')],
};

for (const [name, read] of Object.entries(ENGINES)) {
  test(`on ${name}, a class gains just the base letters of what the engine finds in it`, () => {
    let gained = 0;
    const parts = fc.array(fc.constantFrom(...PARTS), { minLength: 1, maxLength: 6 });
    const property = fc.property(parts, fc.boolean(), (members, negated) => {
      const inside = members.join('');
      fc.pre(inside[0] !== '^');
      let [engine, pattern] = [];
      try {
        [engine, pattern] = read(`[${negated ? '^' : ''}${inside}]`);
      } catch {
        fc.pre(false);
      }
      // Where a `]` has closed the class early, no single character is a match.
      fc.pre([...PLAIN, ...ACCENTED].some((char) => engine.test(char)));
      const holds = (char) => engine.test(char) !== negated;
      const bases = new Set(ACCENTED.filter(holds).map(bare));
      const expected = PLAIN.filter((char) => (holds(char) || bases.has(char)) !== negated);
      assert.deepEqual(PLAIN.filter(compile([pattern], { ...OPTIONS, anchor: 'both' }).test), expected);
      gained += Number(bases.size > 0);
    });
    check(property, 1500);
    assert.ok(gained > 300, `only ${gained} classes had an accented letter`);
  });
}
