// Kernel: the automaton's walk over every byte of a text.
import { i32, simd, u8, type Vector } from '../wasm/machine.js';
import { listMarks, noteMarks } from './marks.js';
import { HAS_OUTPUT, Hit, MARKS, Scan, Table, TRACE } from './memory.js';
import { compactStep, outputOf, packedStep } from './packed.js';
import { rowStep } from './rows.js';

/** What its table holds: rows, or packed states, or those for only the first states. */
interface Form {
  readonly hasRows: boolean;
  readonly isWhole: boolean;
}

export const IN_ROWS: Form = { hasRows: true, isWhole: true };
export const PACKED: Form = { hasRows: false, isWhole: true };
export const PARTLY_PACKED: Form = { hasRows: false, isWhole: false };

interface Lanes {
  readonly lanes: readonly number[];
  readonly spacing: number;
}

const lanesOf = (count: number, spacing: number): Lanes => ({ lanes: [...Array(count).keys()], spacing });

/**
 * A step must wait for the load of the one before, so a walk follows several *lanes* of the text at once.
 * Spacings are fixed, so that they cost the loop nothing.
 *
 * Smallest first. Many lanes hide the most latency, and a short spacing wastes the least on a short text.
 * The largest has a trace of 16 kB, which leaves half of a first-level cache to the table.
 */
const LANES = [
  ...[14, 28, 50].map((spacing) => lanesOf(4, spacing)),
  ...[50, 80, 125, 180, 250, 350, 500].map((spacing) => lanesOf(8, spacing)),
];
const LARGEST = LANES[LANES.length - 1];

/**
 * Appends to `list` the literals whose last byte is at an address in `[from, to)`, and returns its new end. It takes the
 * smallest lanes that reach the end.
 */
export function walk(scanner: number, form: Form, from: number, to: number, list: number): number {
  const overlap = i32[scanner + Table.Overlap];
  let out = list;
  for (let at = from; at < to; ) {
    let end = at;
    for (const choice of LANES) {
      const covered = choice.lanes.length * choice.spacing;
      if (end === at && (choice === LARGEST || to - at <= covered)) {
        end = Math.min(to, at + covered);
        // Lanes may run on past the text. What they find there is never picked.
        walkLanes(scanner, form, choice, at - overlap, overlap + Math.min(choice.spacing, end - at));
      }
    }
    out = pick(scanner, form, overlap, overlap + end - at, at - overlap + 1 - i32[Scan.Origin], out);
    at = end;
  }
  return out;
}

/**
 * Walks `steps` bytes in each lane, and only writes each entry to the trace, so it has no branch to
 * mispredict. A lane starts at the root, so its first entries may lack a literal that began earlier. But
 * lanes overlap by that much, and the lane before writes those positions last.
 */
function walkLanes(scanner: number, form: Form, choice: Lanes, start: number, steps: number): void {
  const root = i32[scanner + Table.Root];
  const table = i32[scanner + Table.Address];
  const firstCompact = table + 4 * i32[scanner + Table.Size];
  const entries = [root, root, root, root, root, root, root, root];
  for (let step = 0, at = start; step < steps; step++, at++) {
    for (const lane of choice.lanes) {
      const byte = u8[at + lane * choice.spacing];
      if (form.hasRows) entries[lane] = rowStep(entries[lane], byte);
      else if (form.isWhole || entries[lane] < firstCompact)
        entries[lane] = packedStep(table, entries[lane], byte);
      else entries[lane] = compactStep(scanner, entries[lane], byte);
      i32[step + TRACE + lane * choice.spacing] = entries[lane];
    }
  }
}

const TO_SIGN = Math.clz32(HAS_OUTPUT);

/** Their signs say which have an output. Narrowing keeps those. @inline */
function eightEntries(step: number): Vector {
  const address = step << 2;
  const first = simd.load16(address + 4 * TRACE);
  const second = simd.load16(address + 4 * TRACE + 16);
  return simd.narrow32(simd.shiftUp32(first, TO_SIGN), simd.shiftUp32(second, TO_SIGN));
}

/** Takes the hits in `[from, to)` of the trace. Its first entry is that of the position `first`. */
function pick(scanner: number, form: Form, from: number, to: number, first: number, list: number): number {
  let marks = MARKS;
  for (let step = from; step < to; step += 32) {
    const low = simd.signs(simd.narrow16(eightEntries(step), eightEntries(step + 8)));
    const high = simd.signs(simd.narrow16(eightEntries(step + 16), eightEntries(step + 24)));
    marks = noteMarks(marks, step, low | (high << 16));
  }
  const end = listMarks(marks, from, to, list, Hit.Size);
  // With no branch between, these loads wait for the cache side by side.
  for (let hit = list; hit < end; hit += Hit.Size) {
    const step = i32[hit];
    const entry = i32[TRACE + step];
    i32[hit + Hit.Output] = form.hasRows ? simd.load4(entry) : outputOf(scanner, form.isWhole, entry);
    i32[hit + Hit.Position] = first + step;
  }
  return end;
}
