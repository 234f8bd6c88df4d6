// Kernel: the probe, a small backtracking interpreter with a limit on its steps. It settles most hits far quicker than
// a call into RE2: a wrong case or boundary, a missing neighbour, or a plain match. Wherever it is unsure of what the
// engine would say, it answers Maybe.
import { NONE } from '../common/int-list.js';
import { holds, isBoundary, Test } from '../text/boundaries.js';
import { isContinuation } from '../text/utf8.js';
import { i32, u8 } from '../wasm/machine.js';
import {
  BACKWARD,
  Compared,
  compareText,
  Decided,
  decide,
  FORWARD,
  memberAt,
  roomAt,
  stretchOf,
  type Way,
} from './chars.js';
import { Bits, Member, Op, Probe, Size, SLOTS, UNTRIED, Verdict } from './memory.js';

/** More than one instruction reads of the text at once. */
const FENCE = 32;

const enum Mode {
  /** It ends at the first way to fit. */
  Any,
  /** It tries every way. */
  Every,
  /** As Any, for a program that has the engine's order. */
  Trace,
}

let mode: Mode = Mode.Any;
let steps = 0;
let gaveUp = false;
/** Whether a character or an assertion has been let through on doubt. */
let unsure = false;
/** The least and the greatest address at which the program was seen to end. */
let lowest = 0;
let highest = 0;

/** Shows it the document `[start, end)`, of which only `[low, high)` is at hand. All are positions. @inline */
export function frame(origin: number, start: number, end: number, low: number, high: number): void {
  i32[Probe.Start] = origin + Math.max(start, low);
  i32[Probe.End] = origin + Math.min(end, high);
  i32[Probe.LowFence] = start < low ? origin + low + FENCE : 0;
  i32[Probe.HighFence] = end > high ? origin + high - FENCE : origin + end;
}

/** Whether a match passes a cut at `at`. `programs` has the cut's backward program and then its forward one. @inline */
export function check(programs: number, at: number): Verdict {
  i32[Probe.Steps] = 0;
  const after = run(FORWARD, Mode.Any, i32[programs + 1], at);
  if (after === Verdict.No) return after;
  const before = run(BACKWARD, Mode.Any, i32[programs], at);
  return Math.min(before, after);
}

/** Like `check`, and sets the tightest window it can. Yes means that the window is the only match. */
export function enclose(programs: number, at: number): Verdict {
  i32[Probe.Steps] = 0;
  const after = run(FORWARD, Mode.Every, i32[programs + 1], at);
  if (after === Verdict.No) return after;
  const hasOneEnd = lowest === highest;
  i32[Probe.Last] = gaveUp ? NONE : highest;
  const before = run(BACKWARD, Mode.Every, i32[programs], at);
  if (before === Verdict.No) return before;
  i32[Probe.First] = gaveUp ? NONE : lowest;
  i32[Probe.LastStart] = highest;
  return hasOneEnd && lowest === highest ? Math.min(before, after) : Verdict.Maybe;
}

/** @inline */
function run(way: Way, wanted: Mode, program: number, at: number): Verdict {
  mode = wanted;
  steps = 0;
  gaveUp = false;
  unsure = false;
  lowest = i32[Probe.End];
  highest = NONE;
  walk(way, program, at, UNTRIED);
  i32[Probe.Steps] += steps;
  if (gaveUp) return Verdict.Maybe;
  return highest === NONE ? Verdict.No : unsure ? Verdict.Maybe : Verdict.Yes;
}

/** Finds the match of an ordered program that starts first in `[from, last]`, and fills SLOTS. After Maybe, none starts before the first slot. */
export function trace(program: number, slotCount: number, from: number, last: number): Verdict {
  const guard = i32[program - 1];
  const reach = Math.min(last, i32[Probe.HighFence]);
  for (let slot = 2; slot < slotCount; slot++) i32[SLOTS + slot] = NONE;
  mode = Mode.Trace;
  steps = 0;
  gaveUp = false;
  let verdict = reach < last ? Verdict.Maybe : Verdict.No;
  let start = from;
  for (; start <= reach; start++) {
    if (start < i32[Probe.End] && memberAt(FORWARD, guard, start) === Member.No) continue;
    unsure = false;
    if (!walk(FORWARD, program, start, UNTRIED)) continue;
    verdict = unsure || gaveUp ? Verdict.Maybe : Verdict.Yes;
    break;
  }
  i32[SLOTS] = start;
  i32[SLOTS + 1] = highest;
  i32[Probe.Steps] = steps;
  return verdict;
}

/** A greedy run counts from 1, and a mark leaves [instruction, its slot's former value, 1]. */
function remember(top: number, pc: number, at: number, count: number): number {
  i32[top] = pc;
  i32[top + 1] = at;
  i32[top + 2] = count;
  return top + 3;
}

function giveUp(): true {
  gaveUp = true;
  return true;
}

/** Each way through a program goes in one direction, so it is enough to ask where it ends. */
function isPastFence(at: number): boolean {
  return at < i32[Probe.LowFence] || at > i32[Probe.HighFence];
}

/** Returns true if it ends the search, by accepting or by giving up. It uses UNTRIED from `base` on. */
function walk(way: Way, program: number, from: number, base: number): boolean {
  const edge = i32[way.edge];
  let pc = program;
  let at = from;
  let count = 0;
  let top = base;
  for (;;) {
    if (++steps > i32[Probe.MaxSteps]) return giveUp();
    const word = i32[pc];
    const operand = word >> Bits.Op;
    const set = word & ~Bits.OpMask;
    // Each case continues if it fits, and breaks to backtrack.
    switch (word & Bits.OpMask) {
      case Op.Char: {
        const next = at === edge ? NONE : pastChar(way, set, at);
        if (next === NONE) break;
        at = next;
        pc++;
        continue;
      }
      case Op.Text: {
        const compared = compareText(way, pc + 1, at);
        if (compared === Compared.Different || roomAt(way, at) < operand) break;
        pc += Size.Text;
        if (compared === Compared.Unclear) continue;
        at += way.step * operand;
        pc += operand;
        continue;
      }
      case Op.Assert:
        if (operand === Test.Boundary) {
          if (!isBoundary(u8, at, i32[Probe.Start], i32[Probe.End])) break;
        } else if (!holds(operand, u8, at, i32[Probe.Start], i32[Probe.End])) break;
        else if (operand === Test.Unknown) unsure = true;
        pc++;
        continue;
      case Op.Run: {
        const min = i32[pc + 1];
        const max = i32[pc + 2];
        const guard = i32[pc + 3];
        const length = stretchOf(way, set, guard, at, min - count, Math.min(max - count, roomAt(way, at)));
        at += way.step * length;
        count += length;
        steps += length >> 4;
        if (at !== edge) {
          const next = count < max ? pastChar(way, set, at) : NONE;
          if (next !== NONE) top = remember(top, pc, next, count + 1);
          if (memberAt(way, guard, at) === Member.No) break;
        }
        if (count < min) break;
        count = 0;
        pc += Size.Run;
        continue;
      }
      case Op.GreedyRun: {
        const min = i32[pc + 1];
        if (count === 0) {
          at = pastRun(set, at, i32[pc + 2]);
          count = runLength;
        } else count--;
        const before = count;
        for (; count > min && at !== edge && memberAt(FORWARD, i32[pc + 3], at) === Member.No; count--)
          at = charBefore(at);
        steps += (before - count) >> 3;
        if (count < min || gaveUp) break;
        if (count > min) top = remember(top, pc, charBefore(at), count);
        count = 0;
        pc += Size.Run;
        continue;
      }
      case Op.Mark:
        if (count !== 0) {
          i32[SLOTS + operand] = at;
          at = from;
          break;
        }
        top = remember(top, pc, i32[SLOTS + operand], 1);
        i32[SLOTS + operand] = at;
        pc++;
        continue;
      case Op.Split:
        if (at === edge || memberAt(way, i32[pc + 1], at) !== Member.No) {
          top = remember(top, pc + operand, at, 0);
          pc += Size.Split;
        } else pc = pastClosedBranches(way, pc + operand, at);
        continue;
      case Op.Jump:
        pc += operand;
        continue;
      case Op.Look:
        if (!look(pc + 1, at, top)) break;
        pc += operand;
        continue;
      case Op.Accept:
        if (mode !== Mode.Every) {
          highest = at;
          return isPastFence(at) ? giveUp() : true;
        }
        lowest = Math.min(lowest, at);
        highest = Math.max(highest, at);
        break;
      default:
        return giveUp();
    }
    if (gaveUp || isPastFence(at)) return giveUp();
    if (top === base) return false;
    top -= 3;
    pc = i32[top];
    at = i32[top + 1];
    count = i32[top + 2];
  }
}

/** Follows each Split from `first` on whose guard refuses the next byte. Four of them count as a step. @inline */
function pastClosedBranches(way: Way, first: number, at: number): number {
  let pc = first;
  let closed = 0;
  for (; (i32[pc] & Bits.OpMask) === Op.Split && memberAt(way, i32[pc + 1], at) === Member.No; closed++)
    pc += i32[pc] >> Bits.Op;
  steps += closed >> 2;
  return pc;
}

/** The address past the next character if it may be in `set`, or else NONE. @inline */
function pastChar(way: Way, set: number, at: number): number {
  const member = memberAt(way, set, at);
  if (member === Member.Yes) return at + way.step;
  return member === Member.No ? NONE : pastWholeChar(way, set, at);
}

function pastWholeChar(way: Way, set: number, at: number): number {
  const decided = decide(way, set, at);
  // Which malformed bytes a class accepts depends on how RE2 happened to compile it, but none starts inside a character.
  if (decided === Decided.Malformed && !(mode === Mode.Trace && isContinuation(u8[at + way.behind])))
    giveUp();
  if (decided <= Decided.Outside) return NONE;
  if (decided & Decided.Unsure) unsure = true;
  return at + way.step * (decided & Decided.Length);
}

let runLength = 0;

/** The address past as many as `max` characters of `set`, forward. Their number goes to `runLength`. */
function pastRun(set: number, from: number, max: number): number {
  let at = from;
  runLength = 0;
  for (let next = from; next !== NONE; ) {
    const most = Math.min(max - runLength, roomAt(FORWARD, next));
    const length = stretchOf(FORWARD, set, set, next, most, most);
    at = next + length;
    runLength += length;
    next = length === most ? NONE : pastChar(FORWARD, set, at);
    if (next !== NONE) runLength++;
  }
  if (isPastFence(at)) giveUp();
  steps += (at - from) >> 4;
  return at;
}

/** In text that a run has read, and so is well formed. */
function charBefore(end: number): number {
  let at = end - 1;
  while (isContinuation(u8[at])) at--;
  return at;
}

/** Whether a lookaround may hold. A negative one fails only if its body fits beyond doubt. */
function look(pc: number, at: number, top: number): boolean {
  const outerMode = mode;
  const wasUnsure = unsure;
  const outerHighest = highest;
  unsure = false;
  mode = Mode.Any;
  const fits = i32[pc] & Bits.LookBehind ? walk(BACKWARD, pc + 1, at, top) : walk(FORWARD, pc + 1, at, top);
  const isDoubtful = fits && unsure;
  unsure = wasUnsure || isDoubtful;
  mode = outerMode;
  highest = outerHighest;
  return !gaveUp && (isDoubtful || fits !== ((i32[pc] & Bits.LookNegated) !== 0));
}
