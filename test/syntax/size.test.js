import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import RE2 from 're2';
import { re2Property } from '../../dist/engine/properties.js';
import { compile } from '../../dist/index.js';
import { parseForRe2 } from '../../dist/syntax/parse.js';
import { check } from '../support/property.js';

test('empty groups count toward the size at which RE2 refuses a pattern', () => {
  const { problems } = compile([`needle(?:${'()'.repeat(240)}a){0,1000}`], { onInvalid: 'skip' });
  assert.match(problems[0].message, /too large/);
});

const PARTS = String.raw`() (|) (()*) (a?) (?:|a|) \b k . \W [^a] \pN [é-ſ] 𐐀 (?:a*)+?`.split(' ');

test('RE2 accepts the largest pattern of each form that compile passes without asking it', () => {
  const frame = { anchor: 'unanchored', wholeWords: false };
  const parts = fc.array(fc.constantFrom(...PARTS), { minLength: 1, maxLength: 2 });
  const repeats = fc.constantFrom('{1000}', '{0,1000}', '{999,}?', '{100}');
  let tried = 0;
  const property = fc.property(parts, repeats, fc.constantFrom('', 'is'), (units, times, flags) => {
    const patternOf = (copies) => `needle(?:${units.join('').repeat(copies)}a)${times}`;
    const isVouchedFor = (copies) =>
      parseForRe2(patternOf(copies), flags, frame, re2Property).checks.length === 0;
    let most = 0;
    for (let step = 2048; step >= 1; step /= 2) if (isVouchedFor(most + step)) most += step;
    assert.doesNotThrow(() => new RE2(patternOf(most), `${flags}u`));
    tried += Number(most > 0);
  });
  check(property, 60);
  assert.ok(tried > 30);
});
