import assert from 'node:assert/strict';
import test from 'node:test';
import RE2 from 're2';
import { certainFolding, possibleFolding } from '../../dist/chars/case-folding.js';
import { compile } from '../../dist/index.js';

const everyCodePoint = Array.from({ length: 0x110000 }, (_, c) => c).filter((c) => c < 0xd800 || c > 0xdfff);
const cased = everyCodePoint.filter(
  (c) =>
    possibleFolding.spellings(c).length > 1 || /[\p{Cased}\p{CWCF}\p{CWCM}]/u.test(String.fromCodePoint(c)),
);
const escapedForRe2 = (c) => `\\x{${c.toString(16)}}`;
const textOf = (codePoints) => codePoints.map((c) => String.fromCodePoint(c)).join('');
const casedText = textOf(cased);

function matchesOf(re, text) {
  const found = [];
  for (let match = re.exec(text); match; match = re.exec(text))
    found.push(match[0].toString().codePointAt(0));
  return found;
}

const casedBytes = Buffer.from(casedText);
const foldedByRe2 = new Map(cased.map((c) => [c, matchesOf(new RE2(escapedForRe2(c), 'giu'), casedBytes)]));

test("RE2's folding of every cased code point lies between the certain and the possible table", () => {
  assert.ok(cased.length > 4000);
  for (const [c, group] of foldedByRe2) {
    assert.ok(
      certainFolding.spellings(c).every((other) => group.includes(other)),
      escapedForRe2(c),
    );
    assert.ok(
      group.every((other) => possibleFolding.spellings(c).includes(other)),
      escapedForRe2(c),
    );
  }
});

test('RE2 folds no other code point with a cased one', () => {
  const isCased = new Set(cased);
  const others = Buffer.from(textOf(everyCodePoint.filter((c) => !isCased.has(c))));
  assert.equal(new RE2(`[${cased.map(escapedForRe2).join('')}]`, 'iu').test(others), false);
});

test("RegExp's folding, with and without the u flag, stays within the possible table", () => {
  for (const c of cased) {
    for (const flags of ['gi', 'giu']) {
      const group = matchesOf(new RegExp(String.fromCodePoint(c), flags), casedText);
      assert.ok(
        group.every((other) => possibleFolding.spellings(c).includes(other)),
        escapedForRe2(c),
      );
    }
  }
});

test('every cased code point matches exactly the ones that RE2 folds it with', () => {
  const set = compile(
    cased.map((c) => `<${escapedForRe2(c)}>`),
    { flags: 'i' },
  );
  for (const c of cased) {
    assert.deepEqual(
      set.match(`<${String.fromCodePoint(c)}>`).map((index) => cased[index]),
      foldedByRe2.get(c),
    );
  }
});
