import { type Automaton, LANES, NONE, ROOT, step } from './automaton.js';

/** The most bytes for one call of `scan`. */
export const MAX_BLOCK = 1 << 17;

/** Room for the hits of one lane, as pairs of words. Lanes overlap, so it is more than a fair share. */
const LANE_ROOM = 2 * MAX_BLOCK;

/**
 * What the last `scan` found, as pairs: the longest literal that ends at a position, and that
 * position. One buffer serves all automata, since no scan runs inside another.
 */
export const hits = new Int32Array(LANES * LANE_ROOM);

/** For each lane, where in `hits` its next pair goes. */
const laneEnds = new Int32Array(LANES);

/** Finds the hits that end in `(from, to]`, in order, and returns how many words of `hits` they fill. */
export function scan(automaton: Automaton, bytes: Uint8Array, from: number, to: number): number {
  // A literal that ends just after `from` starts this far before it.
  const overlap = Math.max(0, automaton.longest - 1);
  const start = Math.max(0, from - overlap);
  for (let lane = 0; lane < LANES; lane++) laneEnds[lane] = lane * LANE_ROOM;
  if (to - start < 3 * overlap + 16) {
    walkOneLane(automaton, bytes, start, to);
    return gather(0, from, 0);
  }
  const steps = Math.ceil((to - start + (LANES - 1) * overlap) / LANES);
  const spacing = steps - overlap;
  walkFourLanes(automaton, bytes, start, spacing, to - steps - start, steps);
  let filled = gather(0, from, 0);
  for (let lane = 1; lane < LANES; lane++)
    filled = gather(lane, start + (lane - 1) * spacing + steps, filled);
  return filled;
}

function walkOneLane(automaton: Automaton, bytes: Uint8Array, start: number, end: number): void {
  const { table, classes } = automaton;
  let state = ROOT;
  for (let i = start; i < end; i++) {
    state = table[state + classes[bytes[i]]];
    if (state < 0) state = arrive(automaton, bytes, 0, ~state, i + 1);
  }
}

function walkFourLanes(
  automaton: Automaton,
  bytes: Uint8Array,
  start: number,
  spacing: number,
  lastOffset: number,
  steps: number,
): void {
  const { table, classes } = automaton;
  const thirdOffset = (2 * spacing) | 0;
  const end = (start + steps) | 0;
  let a = ROOT;
  let b = ROOT;
  let c = ROOT;
  let d = ROOT;
  // `| 0` spares the sums their overflow checks.
  for (let i = start | 0; i < end; i = (i + 1) | 0) {
    a = table[(a + classes[bytes[i]]) | 0];
    b = table[(b + classes[bytes[(i + spacing) | 0]]) | 0];
    c = table[(c + classes[bytes[(i + thirdOffset) | 0]]) | 0];
    d = table[(d + classes[bytes[(i + lastOffset) | 0]]) | 0];
    if ((a | b | c | d) < 0) {
      if (a < 0) a = arrive(automaton, bytes, 0, ~a, i + 1);
      if (b < 0) b = arrive(automaton, bytes, 1, ~b, i + spacing + 1);
      if (c < 0) c = arrive(automaton, bytes, 2, ~c, i + thirdOffset + 1);
      if (d < 0) d = arrive(automaton, bytes, 3, ~d, i + lastOffset + 1);
    }
  }
}

/** Records the hit at `state`, if it has one, and returns the dense record to step on from. */
function arrive(
  automaton: Automaton,
  bytes: Uint8Array,
  lane: number,
  state: number,
  position: number,
): number {
  const literal = automaton.table[state];
  if (literal !== NONE) {
    const at = laneEnds[lane];
    hits[at] = literal;
    hits[at + 1] = position;
    laneEnds[lane] = at + 2;
  }
  return state < automaton.denseEnd ? state : standIn(automaton, bytes, lane, state, position);
}

/**
 * Lets the loops treat a sparse state as dense: it works out the one entry that the lane will read
 * next, and puts it in the lane's spare record.
 */
function standIn(
  automaton: Automaton,
  bytes: Uint8Array,
  lane: number,
  state: number,
  position: number,
): number {
  if (position >= bytes.length) return ROOT;
  const { table, denseEnd } = automaton;
  const row = automaton.spareRows + lane * automaton.stride;
  const byteClass = automaton.classes[bytes[position]];
  table[row + byteClass] = step(table, denseEnd, state, byteClass);
  return row;
}

/** Moves a lane's hits to `filled`, but for those up to `covered`, which belong to the lane before. */
function gather(lane: number, covered: number, filled: number): number {
  const end = laneEnds[lane];
  let at = lane * LANE_ROOM;
  while (at < end && hits[at + 1] <= covered) at += 2;
  let to = filled;
  while (at < end) hits[to++] = hits[at++];
  return to;
}
