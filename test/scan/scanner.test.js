import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { denseStatesOf } from '../../dist/automaton/automaton.js';
import { buildAutomaton } from '../../dist/automaton/build.js';
import { buildFilter } from '../../dist/automaton/filter.js';
import { finish } from '../../dist/common/steps.js';
import { TextListBuilder } from '../../dist/common/text-list.js';
import { MAX_BLOCK, tableBytes } from '../../dist/scan/memory.js';
import { Runs } from '../../dist/scan/runs.js';
import { Scanner } from '../../dist/scan/scanner.js';
import { check, seeds } from '../support/property.js';

const GROUPS = ['aA', 'b', 'kK\u212a', 'sſ', 'рР', '😀'].map((group) => [...group]);
const groupOf = (char) => GROUPS.find((group) => group.includes(char)) ?? [char];
const spellings = (codePoint) => groupOf(String.fromCodePoint(codePoint)).map((char) => char.codePointAt(0));

/** Every [literal, end] by plain substring search, the longest first at each end. */
function substringSearch(literals, chars) {
  const longestFirst = [...literals.entries()].sort((a, b) => b[1].length - a[1].length);
  const hits = [];
  let recent = '';
  let end = 0;
  for (const char of chars) {
    recent = (recent + groupOf(char)[0]).slice(-40);
    end += Buffer.byteLength(char);
    for (const [id, literal] of longestFirst) if (recent.endsWith(literal)) hits.push([id, end]);
  }
  return hits;
}

/** A `stride` holds the skip filter in that gear. */
function scannerFor(literals, { denseBytes = 1 << 20, warmUpBytes = -1, stride } = {}) {
  const list = new TextListBuilder();
  for (const literal of literals) list.add(literal);
  const { automaton, outputOf, shorter } = finish(buildAutomaton(list.build(), spellings));
  const filter = stride && finish(buildFilter(list.build(), Int32Array.from(literals.keys()), spellings));
  const scanner = new Scanner(automaton, filter, { denseBytes, warmUpBytes });
  scanner.scan(Buffer.alloc(1), 0, 1);
  if (filter) Object.assign(scanner.gears, { current: stride, note() {} });
  const scanAll = (bytes, block) => {
    const hits = [];
    for (let from = 0; from < bytes.length; from += block) {
      const { words, length } = scanner.scan(bytes, from, Math.min(bytes.length, from + block));
      for (let at = 0; at < length; at += 2) {
        for (let output = words[at]; output >= 0; output = shorter[output])
          hits.push([outputOf.indexOf(output), words[at + 1]]);
      }
    }
    return hits;
  };
  return { automaton, scanner, scanAll };
}

const literalLists = fc.constantFrom(1, 4).chain((minLength) => {
  const unit = fc.constantFrom(...GROUPS.map(([folded]) => folded));
  return fc.uniqueArray(fc.string({ unit, minLength, maxLength: 16, size: 'max' }), {
    minLength: 1,
    maxLength: 20,
  });
});

const LOOPS = {
  'in JavaScript': { warmUpBytes: Infinity },
  'with dense states': {},
  'with some compact states': { denseBytes: 600 },
  'with compact states': { denseBytes: 0 },
  'behind the filter': { stride: 1 },
  'behind the filter, at every second byte': { stride: 2 },
};

for (const [name, settings] of Object.entries(LOOPS)) {
  test(`the automaton ${name} equals a substring search`, () => {
    const blocks = fc.constantFrom(7, 90, 500, MAX_BLOCK);
    let skipped = 0;
    const property = fc.property(literalLists, seeds, blocks, (literals, seed, block) => {
      const random = new Random(seed);
      const [hay, spellingsUsed] = [random.pick([0, 60, 300]), random.pick([2, 2, 3])];
      const respell = (literal) =>
        [...literal].map((char) => random.pick(groupOf(char).slice(0, spellingsUsed)));
      const parts = random.list(random.pick([1, 4, 30, 200]), () =>
        respell(random.pick([...literals, 'a', '-']) + '~'.repeat(random.between(0, hay))),
      );
      const { scanner, scanAll } = scannerFor(literals, settings);
      assert.deepEqual(
        scanAll(Buffer.from(parts.flat().join('')), block),
        substringSearch(literals, parts.flat()),
      );
      assert.equal(scanner.hasKernel, settings.warmUpBytes === undefined);
      skipped += scanner.skipped;
    });
    check(property, 80);
    assert.equal(skipped > 10_000, 'stride' in settings);
  });
}

test('an odd spelling is found in the last bytes of a text of any length', () => {
  const { scanAll } = scannerFor(['bbbbs'], { stride: 1 });
  for (let length = 6; length < 80; length++)
    assert.deepEqual(scanAll(Buffer.from('bbbbſ'.padStart(length - 1, '-')), length), [[0, length]]);
});

test('the longest literal is found at every position of a lane, a chunk and a block', () => {
  for (const [stride, spelling] of [undefined, 1, 2].flatMap((n) =>
    ['\u212abbbbbbbb\u212a', '\u212abbbbbbbbk', 'Kbbbbbbbbk'].map((text) => [n, text]),
  )) {
    const { scanAll } = scannerFor(['kbbbbbbbbk'], { stride });
    const literal = Buffer.from(spelling);
    for (const [length, block] of [
      [60, 60],
      [170, 170],
      [900, 900],
      [8300, 8300],
      [400, 100],
    ]) {
      for (let end = literal.length; end <= length; end++) {
        const bytes = Buffer.alloc(length, '-');
        literal.copy(bytes, end - literal.length);
        assert.deepEqual(scanAll(bytes, block), [[0, end]]);
      }
    }
  }
});

test('a block with a hit at every byte fits', () => {
  const { scanner } = scannerFor(['a', 'aa']);
  const { words, length } = scanner.scan(Buffer.alloc(2 * MAX_BLOCK, 'a'), MAX_BLOCK, 2 * MAX_BLOCK);
  assert.equal(length, 2 * MAX_BLOCK);
  assert.deepEqual([...words.subarray(-2)], [1, 2 * MAX_BLOCK]);
});

test('dense states stay within their budget, and the rest take far less', () => {
  const random = new Random(1);
  const literals = new Set(
    random.list(3000, () => random.list(9, () => random.pick('cdefghijlmnopqrtuvwxyz')).join('')),
  );
  const { automaton } = scannerFor([...literals]);
  const [all, few] = [1 << 30, 50_000].map((budget) => denseStatesOf(automaton, budget));
  assert.equal(all, automaton.outputs.length);
  assert.ok(tableBytes(automaton, all) * (few / all) <= 50_000);
  assert.ok(tableBytes(automaton, few) < tableBytes(automaton, all) / 4);
});

test('runs give every end that is wanted, in the order of the text', () => {
  const texts = fc.uint8Array({ max: 5, maxLength: 200, size: 'max' });
  const kinds = fc.array(
    fc.record({ least: fc.nat(2), length: fc.integer({ min: 1, max: 9 }), skip: fc.nat(12) }),
  );
  const property = fc.property(texts, kinds, fc.nat(200), (text, wanted, from) => {
    const marking = (least) => Uint8Array.from({ length: 256 }, (_, byte) => Number(byte >= least));
    const runs = new Runs(
      wanted.map(({ least, length }, output) => ({ bytes: marking(least), length, output })),
    );
    const found = [];
    for (
      let hit = runs.first(text, from, text.length);
      hit;
      hit = runs.next(text, hit.end + 1 + wanted[hit.output].skip)
    )
      found.push([hit.end, hit.output]);
    const expected = wanted.flatMap(({ least, length, skip }, output) => {
      const hits = [];
      for (let end = Math.max(from + 1, length); end <= text.length; end++) {
        if (text.subarray(end - length, end).some((byte) => byte < least)) continue;
        hits.push([end, output]);
        end += skip;
      }
      return hits;
    });
    const ends = (hits) => hits.map(([end]) => end);
    assert.deepEqual(
      ends(found),
      ends(expected).sort((a, b) => a - b),
    );
    assert.deepEqual(found.sort(), expected.sort());
  });
  check(property, 300);
});
