// Kernel: the automaton's walk over every byte of a text. Each walk appends hits to the list at `out`, and returns its new end.
import { ROOT } from '../automaton/automaton.js';
import { NONE } from '../common/int-list.js';
import { i32, lowestBit, simd, u8, type Vector } from '../wasm/machine.js';
import { HAS_OUTPUT, Hit, Scan, Table, TRACE } from './memory.js';
import { compactStep, denseStep, targetOf } from './table.js';

/** The textbook loop, which needs no rows. It finds the literals whose last byte is at an address in `[from, to)`. */
export function walkPlainly(scanner: number, from: number, to: number, list: number): number {
  const classes = i32[scanner + Table.Classes];
  let out = list;
  let state = ROOT;
  for (let at = from - i32[scanner + Table.Overlap]; at < to; at++) {
    const byteClass = u8[classes + u8[at]];
    let target = targetOf(scanner, state, byteClass);
    while (target === NONE && state !== ROOT) {
      state = i32[i32[scanner + Table.Fallbacks] + state];
      target = targetOf(scanner, state, byteClass);
    }
    state = Math.max(target, ROOT);
    const output = i32[i32[scanner + Table.Outputs] + state];
    if (output === NONE || at < from) continue;
    i32[out + Hit.Output] = output;
    i32[out + Hit.Position] = at + 1 - i32[Scan.Origin];
    out += Hit.Size;
  }
  return out;
}

interface Lanes {
  readonly lanes: readonly number[];
  readonly spacing: number;
}

const lanesOf = (count: number, spacing: number): Lanes => ({ lanes: [...Array(count).keys()], spacing });

/**
 * A step must wait for the load of the one before, so a walk follows several *lanes* of the text at once.
 * Spacings are fixed, so that they cost the loop nothing.
 *
 * Largest first. Many lanes hide the most latency, and a short spacing wastes the least on a short text.
 * The largest has a trace of 16 kB, which leaves half of a first-level cache to the table.
 */
const LANES = [lanesOf(8, 500), lanesOf(8, 100), lanesOf(4, 40), lanesOf(4, 16)];
const FEWEST = LANES[LANES.length - 1];

/** The same with rows, of which either all states have one or only some. It takes the largest lanes that are half filled. */
export function walk(scanner: number, isDense: boolean, from: number, to: number, list: number): number {
  const overlap = i32[scanner + Table.Overlap];
  let out = list;
  for (let at = from; at < to; ) {
    let end = at;
    for (const choice of LANES) {
      const covered = choice.lanes.length * choice.spacing;
      if (end === at && (choice === FEWEST || 2 * (to - at) >= covered)) {
        end = Math.min(to, at + covered);
        // Lanes may run on past the text. What they find there is never picked.
        walkLanes(scanner, isDense, choice, at - overlap, overlap + Math.min(choice.spacing, end - at));
      }
    }
    out = pick(overlap, overlap + end - at, at - overlap + 1 - i32[Scan.Origin], out);
    at = end;
  }
  return out;
}

/**
 * Walks `steps` bytes in each lane, and only writes each entry to the trace, so it has no branch to
 * mispredict. A lane starts at the root, so its first entries may lack a literal that began earlier. But
 * lanes overlap by that much, and the lane before writes those positions last.
 */
function walkLanes(scanner: number, isDense: boolean, choice: Lanes, start: number, steps: number): void {
  const root = i32[scanner + Table.Root];
  const entries = [root, root, root, root, root, root, root, root];
  for (let step = 0, at = start; step < steps; step++, at++) {
    for (const lane of choice.lanes) {
      const byte = u8[at + lane * choice.spacing];
      if (isDense || (entries[lane] & ~HAS_OUTPUT) >= root) entries[lane] = denseStep(entries[lane], byte);
      else entries[lane] = compactStep(scanner, entries[lane] & ~HAS_OUTPUT, byte);
      i32[step + TRACE + lane * choice.spacing] = entries[lane];
    }
  }
}

/** Narrowing keeps each entry's sign, which is its HAS_OUTPUT bit. */
function eightEntries(step: number): Vector {
  const address = step << 2;
  return simd.narrow32(simd.load16(address + 4 * TRACE), simd.load16(address + 4 * TRACE + 16));
}

/** Takes the hits in `[from, to)` of the trace. Its first entry is that of the position `first`. */
function pick(from: number, to: number, first: number, list: number): number {
  let out = list;
  for (let step = from; step < to; step += 32) {
    let signs =
      simd.signs(simd.narrow16(eightEntries(step), eightEntries(step + 8))) |
      (simd.signs(simd.narrow16(eightEntries(step + 16), eightEntries(step + 24))) << 16);
    for (; signs; signs &= signs - 1) {
      const at = step + lowestBit(signs);
      if (at >= to) break;
      i32[out + Hit.Output] = i32[i32[TRACE + at]];
      i32[out + Hit.Position] = first + at;
      out += Hit.Size;
    }
  }
  return out;
}
