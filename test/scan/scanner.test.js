import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { buildAutomaton } from '../../dist/automaton/build.js';
import { findRuns } from '../../dist/scan/runs.js';
import { MAX_BLOCK, Scanner } from '../../dist/scan/scanner.js';
import { check, seeds } from '../support/property.js';

const GROUPS = ['aA', 'b', 'kKK', 'рР', '😀'].map((group) => [...group]);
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

function scanAll(automaton, scanner, bytes, block) {
  const hits = [];
  for (let from = 0; from < bytes.length; from += block) {
    const words = scanner.scan(bytes, from, Math.min(bytes.length, from + block));
    for (let at = 0; at < words; at += 2) {
      for (let id = scanner.hits[at]; id >= 0; id = automaton.shorter[id])
        hits.push([id, scanner.hits[at + 1]]);
    }
  }
  return hits;
}

const literalLists = fc.uniqueArray(
  fc.string({
    unit: fc.constantFrom(...GROUPS.map(([folded]) => folded)),
    minLength: 1,
    maxLength: 16,
    size: 'max',
  }),
  { maxLength: 12 },
);

for (const [form, denseBytes] of Object.entries({ dense: 1 << 20, mixed: 600, compact: 0 })) {
  for (const [loop, warmUpBytes] of Object.entries({ JavaScript: Infinity, WebAssembly: -1 })) {
    test(`the ${form} automaton in ${loop} equals a substring search`, () => {
      const blocks = fc.constantFrom(7, 90, 500, MAX_BLOCK);
      const property = fc.property(literalLists, seeds, blocks, (literals, seed, block) => {
        const random = new Random(seed);
        const respell = (literal) => [...literal].map((char) => random.pick(groupOf(char)));
        const parts = random.list(random.pick([1, 4, 30, 700]), () =>
          respell(random.pick([...literals, 'a', '-'])),
        );
        const automaton = buildAutomaton(literals, spellings, denseBytes);
        const scanner = new Scanner(automaton, warmUpBytes);
        const hits = scanAll(automaton, scanner, Buffer.from(parts.flat().join('')), block);
        assert.deepEqual(hits, substringSearch(literals, parts.flat()));
        assert.equal(scanner.hasKernel, loop === 'WebAssembly');
      });
      check(property, 80);
    });
  }
}

test('the longest literal is found at every position of a lane, a chunk and a block', () => {
  const automaton = buildAutomaton(['kbbbbbbbbk'], spellings, 1 << 20);
  const scanner = new Scanner(automaton, -1);
  const literal = Buffer.from('KbbbbbbbbK');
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
      assert.deepEqual(scanAll(automaton, scanner, bytes, block), [[0, end]]);
    }
  }
});

test('a block with a hit at every byte fits', () => {
  const scanner = new Scanner(buildAutomaton(['a', 'aa'], spellings, 1 << 20), -1);
  assert.equal(scanner.scan(Buffer.alloc(2 * MAX_BLOCK, 'a'), MAX_BLOCK, 2 * MAX_BLOCK), 2 * MAX_BLOCK);
  assert.deepEqual([...scanner.hits.subarray(-2)], [1, 2 * MAX_BLOCK]);
});

test('dense states stay within their budget, and the rest take far less', () => {
  const random = new Random(1);
  const literals = [
    ...new Set(random.list(3000, () => random.list(9, () => random.pick('cdefghijlmnopqrtuvwxyz')).join(''))),
  ];
  const [full, small] = [1 << 30, 50_000].map((budget) => buildAutomaton(literals, spellings, budget));
  assert.equal(full.denseStates, full.states);
  assert.ok(4 * small.denseEnd <= 50_000);
  assert.ok(small.table.byteLength < full.table.byteLength / 4);
});

test('findRuns gives every end of a long enough run', () => {
  const marked = Uint8Array.from({ length: 256 }, (_, byte) => Number(byte > 0));
  const texts = fc.uint8Array({ max: 5, maxLength: 200, size: 'max' });
  const property = fc.property(texts, fc.integer({ min: 1, max: 9 }), fc.nat(200), (text, length, from) => {
    const hits = new Int32Array(400);
    const words = findRuns(text, from, text.length, { bytes: marked, length }, 7, hits);
    const ends = [...text.keys()].map((at) => at + 1);
    const expected = ends.filter(
      (end) => end > from && end >= length && !text.subarray(end - length, end).includes(0),
    );
    assert.deepEqual(
      [...hits.subarray(0, words)],
      expected.flatMap((end) => [7, end]),
    );
  });
  check(property, 300);
});
