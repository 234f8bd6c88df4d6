import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import RE2 from 're2';
import { compile } from 'resieve';
import { check } from '../support/property.js';

const passes = (pattern, flags) => compile([pattern], { flags, onInvalid: 'skip' }).problems.length === 0;

function accepted(pattern, flags) {
  try {
    return Boolean(new RE2(pattern, `${flags}u`));
  } catch {
    return false;
  }
}

test('empty groups count toward the size at which RE2 refuses a pattern', () => {
  assert.equal(passes(`needle(?:${'()'.repeat(240)}a){0,1000}`, ''), false);
});

test('near that size, compile refuses exactly what RE2 refuses', () => {
  const part = fc.constantFrom(
    '()',
    '(|)',
    '(()*)',
    '(a?)',
    '(?:|a|)',
    '\\b',
    'k',
    '.',
    '\\W',
    '[^a]',
    '\\pN',
    '[é-ſ]',
    '𐐀',
    '(?:a*)+?',
  );
  const verdicts = new Set();
  const repeat = fc.constantFrom('{1000}', '{0,1000}', '{999,}?');
  const property = fc.property(part, repeat, fc.constantFrom('', 'is'), (unit, times, flags) => {
    for (let copies = 2, fits = true; fits && copies < 2000; copies = Math.ceil(2.3 * copies)) {
      const pattern = `needle(?:${unit.repeat(copies)}a)${times}`;
      fits = accepted(pattern, flags);
      assert.equal(passes(pattern, flags), fits, pattern);
      verdicts.add(fits);
    }
  });
  check(property, 12);
  assert.equal(verdicts.size, 2);
});
