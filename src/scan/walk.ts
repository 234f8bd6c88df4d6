// The automaton's walk over every byte of a text.
import { type Automaton, BAND, ROOT, step } from '../automaton/automaton.js';
import { NONE } from '../common/int-list.js';
import { unrolled } from '../wasm/kernel.js';
import { CLASSES, COLUMNS, HAS_OUTPUT, HEADER, Header, HITS, TEXT, TRACE } from './memory.js';

/**
 * The textbook loop, which the kernel equals. It reads from `start`, writes [output, end] to `hits` for
 * each end in `(from, to]`, and returns how many words that fills.
 */
export function walkPlainly(
  automaton: Automaton,
  bytes: Uint8Array,
  start: number,
  from: number,
  to: number,
  hits: Int32Array,
): number {
  const { classes, outputs } = automaton;
  let filled = 0;
  for (let at = start, state = ROOT; at < to; at++) {
    state = step(automaton, state, classes[bytes[at]]);
    if (outputs[state] === NONE || at < from) continue;
    hits[filled++] = outputs[state];
    hits[filled++] = at + 1;
  }
  return filled;
}

/**
 * A step must wait for the load of the one before, so a walk follows several *lanes* of the text at once,
 * and covers `lanes * spacing` bytes. Spacings are fixed, so that they cost the loop nothing.
 *
 * Largest first. Many lanes hide the most latency, and a short spacing wastes the least on a short text.
 * The largest has a trace of 16 kB, which leaves half of a first-level cache to the table.
 */
export const LANES = [
  { lanes: 8, spacing: 500 },
  { lanes: 8, spacing: 100 },
  { lanes: 4, spacing: 40 },
  { lanes: 4, spacing: 16 },
] as const;

type Step = (entry: string, byte: string) => string;

/** Shifting an entry into an address also drops its HAS_OUTPUT bit. */
export const denseStep: Step = (entry, byte) =>
  `${entry} = i32[(${entry} + i32[${COLUMNS} + (${byte} << 2)]) << 2];`;

const mixedStep: Step = (entry, byte) => `
  if ((${entry} & ${~HAS_OUTPUT}) < denseEnd) ${denseStep(entry, byte)}
  else ${entry} = compactStep((${entry} & ${~HAS_OUTPUT}) - denseEnd, ${byte});`;

/** As `step` in automaton.ts, from a state's number to an entry. */
const COMPACT_STEP = `
  function compactStep(state, byte) {
    let denseStates = i32[${HEADER + Header.DenseStates}];
    while (state >= denseStates) {
      let slot = i32[${HEADER + Header.FirstEdges}] + (state << 2);
      let edge = i32[slot];
      while (edge < i32[4 + slot]) {
        if (u8[i32[${HEADER + Header.Labels}] + edge] == u8[${CLASSES} + byte]) {
          let target = i32[i32[${HEADER + Header.Targets}] + (edge << 2)];
          let entry = i32[${HEADER + Header.DenseEnd}] + target;
          if (target < denseStates) entry = i32[${HEADER + Header.Root}] + target * ${BAND};
          return entry | (i32[entry << 2] != ${NONE}) << 31;
        }
        edge += 1;
      }
      state = i32[i32[${HEADER + Header.Fallbacks}] + (state << 2)];
    }
    state = i32[${HEADER + Header.Root}] + state * ${BAND};
    ${denseStep('state', 'byte')}
    return state;
  }`;

/**
 * Walks `steps` bytes in each lane, and only writes each entry to the trace, so it has no branch to
 * mispredict. A lane starts at the root, so its first entries may lack a literal that began earlier. But
 * lanes overlap by that much, and the lane before writes those positions last.
 */
function walk(index: number, next: Step): string {
  const { lanes, spacing } = LANES[index];
  const laneStep = (lane: number): string => `
    ${next(`entry${lane}`, `u8[${TEXT + lane * spacing} + at]`)}
    i32[${TRACE + 4 * lane * spacing} + slot] = entry${lane};`;
  return `
  function walk${index}(at, steps, root, denseEnd) {
    ${unrolled(lanes, (lane) => `let entry${lane} = root;`)}
    let slot = 0;
    while (slot < steps << 2) {
      ${unrolled(lanes, laneStep)}
      at += 1;
      slot += 4;
    }
  }`;
}

const eightEntries = (offset: number): string =>
  `i16x8.narrow_i32x4_s(v128[${TRACE + offset} + (from << 2)], v128[${TRACE + offset + 16} + (from << 2)])`;

/** Appends the hits in `[from, to)` of the trace to HITS, at byte `out`, and returns its new end. */
const PICK = `
  function pick(from, to, origin, out) {
    while (from < to) {
      // Narrowing keeps each entry's sign, which is its HAS_OUTPUT bit.
      let signs = bitmask(i8x16.narrow_i16x8_s(${eightEntries(0)}, ${eightEntries(32)}));
      while (signs) {
        let at = from + ctz(signs);
        if (at >= to) break;
        i32[${HITS} + out] = i32[i32[${TRACE} + (at << 2)] << 2];
        i32[${HITS + 4} + out] = origin + at;
        out += 8;
        signs &= signs - 1;
      }
      from += 16;
    }
    return out;
  }`;

/** The functions `walk0` and so on, and `pick`, for a table that is all dense or has compact states too. */
export function walkSource(dense: boolean): string {
  const walks = unrolled(LANES.length, (index) => walk(index, dense ? denseStep : mixedStep));
  return walks + PICK + (dense ? '' : COMPACT_STEP);
}
