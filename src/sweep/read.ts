// Kernel: takes a team of groups through a piece of text. A step must wait for the load of the one before, so they go side by side.
import { NONE } from '../common/int-list.js';
import { Probe } from '../probe/memory.js';
import { decodeAt, encodedLength, INVALID, isContinuation } from '../text/utf8.js';
import { i32, simd, u8 } from '../wasm/machine.js';
import { Column, KNOWN_CHARS, POOL, State, Sweep, TEAM, Team, UNKNOWN } from './memory.js';
import { follow } from './states.js';

const SLOTS = [...Array(TEAM).keys()];

/** So many bytes are read again if they had a step that is new, and so many after a character beyond ASCII go the slow way. */
const STRETCH = 128;
const AFTER_WIDE = 8;

/** Gives the column of a character beyond ASCII. */
type ColumnOf = (char: number) => number;

/** Reads the characters that start at the addresses `[from, to)`, and returns where they end. The probe must have been shown the text. @inline */
export function readPiece(sweep: number, from: number, to: number, columnOf: ColumnOf): number {
  let at = from;
  while (at < to) {
    const end = Math.min(to, at + STRETCH);
    const reached = readQuickly(4 * (sweep + Sweep.Columns), at, end);
    if (reached === NONE) at = readSlowly(sweep, at, end, to, columnOf);
    else at = reached === end ? end : readSlowly(sweep, reached, reached + 1, to, columnOf);
  }
  if (at === i32[Probe.End]) step(sweep, Column.TextEnd, at);
  return at;
}

/** Reads ASCII, with no call and no branch for a step, and nothing once all are in sinks. Returns where it has stopped, or NONE if it has met a new step and so read nothing. */
function readQuickly(columns: number, from: number, to: number): number {
  const states = [0, 0, 0, 0];
  for (const slot of SLOTS) states[slot] = i32[Team.States + slot];
  let verdicts = simd.load16(4 * Team.Verdicts);
  let at = from;
  for (; at < to && u8[at] < 0x80; at++) {
    if ((states[0] | states[1] | states[2] | states[3]) < 4 * POOL) {
      at = to;
      break;
    }
    const offset = simd.load2(columns + 2 * u8[at]);
    for (const slot of SLOTS) {
      states[slot] = simd.load4(states[slot] + offset);
      verdicts = simd.or(verdicts, simd.load16(states[slot] + 4 * State.Verdicts));
    }
  }
  for (const slot of SLOTS) if (states[slot] === 4 * UNKNOWN) return NONE;
  for (const slot of SLOTS) i32[Team.States + slot] = states[slot];
  simd.store16(4 * Team.Verdicts, verdicts);
  return at;
}

/** Reads up to `least`, and on toward `most` while there are characters beyond ASCII. Returns where it has stopped. */
function readSlowly(sweep: number, from: number, least: number, most: number, columnOf: ColumnOf): number {
  let at = from;
  for (let end = least; at < end; ) {
    const byte = u8[at];
    const char = byte < 0x80 ? byte : decodeAt(u8, at, i32[Probe.End]);
    const known = sweep + Sweep.Known + (char & (KNOWN_CHARS - 1));
    if (char >= 0x80 && i32[known] >> 8 !== char) i32[known] = (char << 8) | columnOf(char);
    let column = i32[known] & 0xff;
    if (byte < 0x80) column = simd.load2(4 * (sweep + Sweep.Columns) + 2 * byte) >> 2;
    else end = Math.min(most, Math.max(end, at + AFTER_WIDE));
    if (char === INVALID) column = isContinuation(byte) ? Column.Stray : Column.BadLead;
    step(sweep, column, at);
    at += encodedLength(char);
  }
  return at;
}

/** @inline */
function step(sweep: number, column: number, at: number): void {
  for (const slot of SLOTS) {
    let next = simd.load4(i32[Team.States + slot] + (column << 2));
    if (next === 4 * UNKNOWN) next = follow(sweep, i32[Team.States + slot], column, at);
    i32[Team.States + slot] = next;
    i32[Team.Verdicts + slot] |= simd.load4(next + 4 * (State.Verdicts + slot));
  }
}
