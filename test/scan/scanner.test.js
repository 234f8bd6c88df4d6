import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { buildAutomaton } from '../../dist/automaton/build.js';
import { buildFilter } from '../../dist/automaton/filter.js';
import { NONE } from '../../dist/common/int-list.js';
import { finish } from '../../dist/common/steps.js';
import { TextListBuilder } from '../../dist/common/text-list.js';
import { GEAR_WORDS } from '../../dist/scan/gears.js';
import { HITS, MAX_BLOCK, SCAN_WORDS } from '../../dist/scan/memory.js';
import { Scanner, ScannerSize } from '../../dist/scan/scanner.js';
import { forgetText, loadText } from '../../dist/scan/text.js';
import { Arenas } from '../../dist/wasm/arena.js';
import { i32, use } from '../../dist/wasm/machine.js';
import { kernelAt } from '../support/kernels.js';
import { check, seeds } from '../support/property.js';

const KERNEL = await kernelAt(new URL('kernel.js', import.meta.url));
const ARENAS = ['compiled', 'plain'].map(
  (kind) => new Arenas(4 * SCAN_WORDS + 64 - ((4 * SCAN_WORDS) % 64), (bytes) => KERNEL[kind](bytes)),
);

/** A new plot, with its memory in use. */
function newPlot(isPlain) {
  const arenas = ARENAS[Number(isPlain)];
  const plot = arenas.homeOf(arenas.claim(8 << 20, true, (given) => given));
  use(plot.instance.memory);
  return plot;
}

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

/** A `gear` holds the skip filter in that gear, and with NONE it chooses. */
function scannerFor(
  literals,
  { denseBytes = 1 << 20, rowBytes = Infinity, isCold = false, isPlain = false, gear } = {},
) {
  const list = new TextListBuilder();
  for (const literal of literals) list.add(literal);
  const { automaton, outputOf, shorter } = finish(buildAutomaton(list.build(), spellings));
  const filter = gear && finish(buildFilter(list.build(), Int32Array.from(literals.keys()), spellings));
  const plot = newPlot(isPlain);
  const scanner = new Scanner(
    new ScannerSize(automaton, filter, { denseBytes, rowBytes, heldGear: gear }),
    plot,
  );
  while (!isCold && !scanner.isWarm) scanner.warmUp(7);
  const scan = (bytes, from, to) => {
    forgetText();
    loadText(plot.instance.memory, bytes, from, to);
    const length = plot.instance.entries.scan(scanner.word, 0, from, to) - HITS;
    return { words: i32.subarray(HITS), length };
  };
  const scanAll = (bytes, block) => {
    const hits = [];
    for (let from = 0; from < bytes.length; from += block) {
      const { words, length } = scan(bytes, from, Math.min(bytes.length, from + block));
      for (let at = 0; at < length; at += 2) {
        for (let output = words[at]; output >= 0; output = shorter[output])
          hits.push([outputOf.indexOf(output), words[at + 1]]);
      }
    }
    return hits;
  };
  return { scanner, scan, scanAll };
}

const literalLists = fc.constantFrom(1, 4).chain((minLength) => {
  const unit = fc.constantFrom(...GROUPS.map(([folded]) => folded));
  return fc.uniqueArray(fc.string({ unit, minLength, maxLength: 16, size: 'max' }), {
    minLength: 1,
    maxLength: 20,
  });
});

const LOOPS = {
  'in JavaScript': { isPlain: true },
  'without rows': { isCold: true },
  'with dense states': {},
  'with packed states': { rowBytes: 0 },
  'with packed states and a few rows': { rowBytes: 600 },
  'with some compact states': { denseBytes: 600 },
  'with compact states': { denseBytes: 0 },
  'behind the filter': { gear: 1 },
  'behind the filter, at every second byte': { gear: 2 },
  'behind the filter, at every fourth byte': { gear: 3 },
  'behind the filter of tails': { gear: 4 },
  'behind the bytes that are picked of one literal': { gear: 5, most: 1 },
};

for (const [name, settings] of Object.entries(LOOPS)) {
  test(`the automaton ${name} equals a substring search`, () => {
    const blocks = fc.constantFrom(7, 90, 500, MAX_BLOCK);
    let skipped = 0;
    const property = fc.property(literalLists, seeds, blocks, (listed, seed, block) => {
      const literals = listed.slice(0, settings.most);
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
      assert.equal(scanner.isWarm, !settings.isCold);
      skipped += scanner.skipped;
    });
    check(property, 80);
    assert.equal(skipped > 10_000, 'gear' in settings);
  });
}

test('an odd spelling is found in the last bytes of a text of any length', () => {
  for (const gear of [1, 4, 5]) {
    const { scanAll } = scannerFor(['bbbbs'], { gear });
    for (let length = 6; length < 80; length++)
      assert.deepEqual(scanAll(Buffer.from('bbbbſ'.padStart(length - 1, '-')), length), [[0, length]]);
  }
});

test('the longest literal is found at every position of a lane, a chunk and a block', () => {
  for (const [gear, spelling] of [undefined, 1, 2, 3, 4, 5].flatMap((n) =>
    ['\u212abbbbbbbb\u212a', '\u212abbbbbbbbk', 'Kbbbbbbbbk'].map((text) => [n, text]),
  )) {
    const { scanAll } = scannerFor(['kbbbbbbbbk'], { gear });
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

test('a filter that lets much pass gives way to the walk in long blocks, but not in short ones', () => {
  const bytes = Buffer.from('bbbbb'.padEnd(20, '-').repeat(8000));
  const skips = [120, 4000].map((block) => {
    const { scanner, scanAll } = scannerFor(['bbbbb'], { gear: NONE });
    assert.equal(scanAll(bytes, block).length, 8000);
    return scanner.skips;
  });
  assert.deepEqual(skips, [true, false]);
});

test('a gear does not win for having had its trial on short blocks', () => {
  const { scanner, scanAll } = scannerFor(['bbbbb'], { gear: NONE });
  const [BEST_GEAR, PICKS] = [1, 5];
  // Each trial takes 16 kB.
  for (const block of [4096, 4096, 8, 4096, 4096]) scanAll(Buffer.alloc(1 << 14, '-'), block);
  assert.deepEqual([scanner.skipped, scanner.words.at(BEST_GEAR - GEAR_WORDS)], [5 << 14, PICKS]);
});

test('a block with a hit at every byte fits', () => {
  const { scan } = scannerFor(['a', 'aa']);
  const { words, length } = scan(Buffer.alloc(2 * MAX_BLOCK, 'a'), MAX_BLOCK, 2 * MAX_BLOCK);
  assert.equal(length, 2 * MAX_BLOCK);
  assert.deepEqual([...words.subarray(length - 2, length)], [1, 2 * MAX_BLOCK]);
});

test('a table stays within its budget, and packed or compact states take far less than rows', () => {
  const random = new Random(1);
  const literals = new Set(
    random.list(3000, () => random.list(9, () => random.pick('cdefghijlmnopqrtuvwxyz')).join('')),
  );
  const [rows, packed, few] = [
    { denseBytes: 8e6 },
    { denseBytes: 8e6, rowBytes: 1e6 },
    { denseBytes: 50_000 },
  ].map((settings) => scannerFor([...literals], settings).scanner);
  assert.deepEqual([rows.compactStates, packed.compactStates], [0, 0]);
  assert.ok(few.compactStates > 0 && few.bytes - few.size.compactBytes <= 50_000);
  assert.ok(packed.bytes < rows.bytes / 4 && few.bytes < rows.bytes / 4);
});

test('runs give every end that is wanted, in the order of the text', () => {
  const texts = fc.uint8Array({ max: 5, maxLength: 200, size: 'max' });
  const kinds = fc.array(
    fc.record({ least: fc.nat(2), length: fc.integer({ min: 1, max: 9 }), skip: fc.nat(12) }),
    { minLength: 1 },
  );
  const property = fc.property(texts, kinds, fc.nat(200), fc.boolean(), (text, wanted, from, isPlain) => {
    const marking = (least) => Uint8Array.from({ length: 256 }, (_, byte) => Number(byte >= least));
    const plot = newPlot(isPlain);
    const { firstRun, nextRun } = plot.instance.entries;
    const each = wanted.map(({ least, length }, output) =>
      plot.put(Int32Array.of(plot.put(marking(least)), length, output, 0)),
    );
    const runs = plot.put(Int32Array.of(each.length, ...each));
    forgetText();
    loadText(plot.instance.memory, Buffer.from(text), 0, text.length);
    const found = [];
    for (let run = firstRun(runs, from, text.length); run; ) {
      const [, , output, end] = i32.subarray(run);
      found.push([end, output]);
      run = nextRun(runs, end + 1 + wanted[output].skip, text.length);
    }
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
