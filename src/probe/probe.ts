// The probe: a small backtracking interpreter with a limit on its steps.
import { contains } from '../chars/ranges.js';
import { NONE } from '../common/int-list.js';
import { holds, isBoundary, Test } from '../text/boundaries.js';
import type { Subject } from '../text/subject.js';
import { decodeAt, decodeBefore, encodedLength, INVALID, isContinuation } from '../text/utf8.js';
import { Bits, Member, Op, ProbeCode } from './probe-code.js';

/** What is known of a question. No and Yes are proofs; after Maybe, the engine decides. */
export const enum Verdict {
  No,
  Maybe,
  Yes,
}

/** A direction, as the change from one position to the next. */
export const enum Step {
  Forward = 1,
  Backward = -1,
}

/**
 * Ways not yet tried, as [instruction, position, characters of a run so far]. A step adds one at most. A
 * greedy run counts from 1, and a mark leaves [instruction, its slot's former value, 1].
 */
const untried = new Int32Array(3 << 14);
const MAX_STEPS = untried.length / 3 - 1;

function remember(top: number, pc: number, position: number, count: number): number {
  untried[top] = pc;
  untried[top + 1] = position;
  untried[top + 2] = count;
  return top + 3;
}

const FAILED = -1;

/** A program holds fewer marks than this. */
export const MAX_SLOTS = 256;

/**
 * Tries a program on the document. This settles most hits far quicker than a call into RE2: a wrong case
 * or boundary, a missing neighbour, or a plain match. Wherever it is unsure of what the engine would say,
 * it answers Maybe. Positions are those in the subject's buffer.
 */
export class Probe {
  readonly code = new ProbeCode();
  /** Of the last run: its steps, and whether it stopped early without an answer. */
  steps = 0;
  gaveUp = false;
  /** Of the last run: the least and greatest position at which it was seen to end. */
  lowest = 0;
  highest = 0;
  /** Of the last `trace`: the match's start and end, and those of its groups. */
  readonly slots = new Int32Array(MAX_SLOTS);

  /** Set when a character or an assertion has been let through on doubt. */
  private unsure = false;
  private exhaustive = false;
  private tracing = false;
  private readonly maxSteps: number;

  constructor(
    private readonly subject: Subject,
    maxSteps: number,
  ) {
    this.maxSteps = Math.min(maxSteps, MAX_STEPS) | 0;
  }

  /** Whether `program` fits the text from `position`. With `exhaustive`, it tries every way to fit. */
  run(program: number, position: number, step: Step, exhaustive: boolean): Verdict {
    this.steps = 0;
    this.gaveUp = false;
    this.unsure = false;
    this.exhaustive = exhaustive;
    this.tracing = false;
    this.lowest = this.subject.end;
    this.highest = FAILED;
    this.walk(program, position, step, 0);
    if (this.gaveUp) return Verdict.Maybe;
    return this.highest === FAILED ? Verdict.No : this.unsure ? Verdict.Maybe : Verdict.Yes;
  }

  /** Finds the match of an ordered `program` that starts first in `[from, last]`. After Maybe, none starts before `slots[0]`. */
  trace(program: number, slotCount: number, from: number, last: number): Verdict {
    const { buffer, end } = this.subject;
    const { slots, maxSteps } = this;
    const { members, words } = this.code;
    const guard = words.values[program - 1];
    const reach = Math.min(last, from + 4 * maxSteps);
    for (let slot = 2; slot < slotCount; slot++) slots[slot] = NONE;
    this.steps = 0;
    this.gaveUp = false;
    this.exhaustive = false;
    this.tracing = true;
    let start = from;
    for (; start <= reach; start++) {
      if (start < end && members[guard | buffer[start]] === Member.No) continue;
      this.unsure = false;
      if (!this.walk(program, start, Step.Forward, 0)) continue;
      slots[0] = start;
      slots[1] = this.highest;
      return this.unsure || this.gaveUp ? Verdict.Maybe : Verdict.Yes;
    }
    slots[0] = start;
    return reach < last ? Verdict.Maybe : Verdict.No;
  }

  /** Returns true if it ends the search, by accepting or by giving up. It uses `untried` from `base` on. */
  private walk(start: number, from: number, step: Step, base: number): boolean {
    const { subject, maxSteps } = this;
    const bytes = subject.buffer;
    const { members } = this.code;
    const words = this.code.words.values;
    // Going backward, the next byte is the one before the position.
    const behind = step >> 1;
    const edge = (step === Step.Forward ? subject.end : subject.start) | 0;
    let pc = start | 0;
    let position = from | 0;
    let count = 0;
    let top = base | 0;
    for (;;) {
      let word = words[pc];
      const first = pc;
      while (
        (word & Bits.OpMask) === Op.Char &&
        position !== edge &&
        members[(word >> Bits.Op) | bytes[position + behind]] === Member.Yes
      ) {
        position += step;
        word = words[++pc];
      }
      this.steps += 1 + ((pc - first) >> 2);
      if (this.steps > maxSteps) return this.giveUp();
      const operand = word >> Bits.Op;
      // Each case continues if it fits, and breaks to backtrack.
      switch (word & Bits.OpMask) {
        case Op.Char:
          if (position === edge || members[operand | bytes[position + behind]] === Member.No) break;
          position = this.pastChar(operand, position, step);
          if (position === FAILED) break;
          pc++;
          continue;
        case Op.Assert:
          if (operand === Test.Boundary) {
            if (!isBoundary(bytes, position, subject.start, subject.end)) break;
          } else if (!holds(operand, bytes, position, subject.start, subject.end)) break;
          else if (operand === Test.Unknown) this.unsure = true;
          pc++;
          continue;
        case Op.Run: {
          const min = words[pc + 1];
          const max = words[pc + 2];
          const guard = words[pc + 3];
          const before = count;
          const limit = Math.min(max, count + 4 * maxSteps);
          for (; position !== edge && count < limit; position += step, count++) {
            const byte = bytes[position + behind];
            if (
              members[operand | byte] !== Member.Yes ||
              (count >= min && members[guard | byte] !== Member.No)
            )
              break;
          }
          this.steps += (count - before) >> 2;
          if (position !== edge && count < max && members[operand | bytes[position + behind]] !== Member.No) {
            const next = this.pastChar(operand, position, step);
            if (next !== FAILED) top = remember(top, pc, next, count + 1);
          }
          if (count < min || (position !== edge && members[guard | bytes[position + behind]] === Member.No))
            break;
          count = 0;
          pc += 4;
          continue;
        }
        case Op.GreedyRun: {
          const min = words[pc + 1];
          const guard = words[pc + 3];
          if (count === 0) {
            position = this.pastRun(operand, position, words[pc + 2]);
            count = this.lowest;
          } else count--;
          const before = count;
          for (; count > min && position !== edge && members[guard | bytes[position]] === Member.No; count--)
            position = charBefore(bytes, position);
          this.steps += (before - count) >> 2;
          if (count < min || this.gaveUp) break;
          if (count > min) top = remember(top, pc, charBefore(bytes, position), count);
          count = 0;
          pc += 4;
          continue;
        }
        case Op.Mark:
          if (count === 0) top = remember(top, pc, this.slots[operand], 1);
          this.slots[operand] = position;
          if (count !== 0) break;
          pc++;
          continue;
        case Op.Split:
          if (position === edge || members[words[pc + 1] | bytes[position + behind]] !== Member.No) {
            top = remember(top, operand, position, 0);
            pc += 2;
          } else pc = operand;
          continue;
        case Op.Jump:
          pc = operand;
          continue;
        case Op.Look:
          if (!this.look(pc + 1, position, top)) break;
          pc = operand;
          continue;
        case Op.Accept:
          if (!this.exhaustive) {
            this.highest = position;
            return true;
          }
          if (position < this.lowest) this.lowest = position;
          if (position > this.highest) this.highest = position;
          break;
        default:
          return this.giveUp();
      }
      if (top === base || this.gaveUp) return this.gaveUp;
      top -= 3;
      pc = untried[top];
      position = untried[top + 1];
      count = untried[top + 2];
    }
  }

  /** The position past as many as `max` characters of `set`, forward. Their number goes to `lowest`. */
  private pastRun(set: number, from: number, max: number): number {
    const { buffer, end } = this.subject;
    const { members } = this.code;
    const limit = Math.min(max, 4 * this.maxSteps);
    let [position, count] = [from, 0];
    for (; count < limit && position !== end; count++) {
      const member = members[set | buffer[position]];
      const next =
        member === Member.Yes
          ? position + 1
          : member === Member.No
            ? FAILED
            : this.pastChar(set, position, Step.Forward);
      if (next === FAILED) break;
      position = next;
    }
    if (count === limit && limit < max) this.giveUp();
    this.steps += count >> 2;
    this.lowest = count;
    return position;
  }

  /** The position past the next character if it may be in `set`, or else FAILED. */
  private pastChar(set: number, position: number, step: Step): number {
    const { buffer, start, end } = this.subject;
    const byte = buffer[position + (step >> 1)];
    if (this.code.members[set | byte] === Member.Yes) return position + step;
    const char = this.code.charOf(set);
    const codePoint =
      step === Step.Forward ? decodeAt(buffer, position, end) : decodeBefore(buffer, position, start);
    // Which malformed bytes a class accepts depends on how RE2 happened to compile it, but none starts inside a character.
    if (codePoint === INVALID || (codePoint > 0xffff && char.splitsPairs)) {
      if (!(this.tracing && isContinuation(byte))) this.giveUp();
      return FAILED;
    }
    if (!contains(char.set.certain, codePoint)) {
      if (!contains(char.set.possible, codePoint)) return FAILED;
      this.unsure = true;
    }
    return position + step * encodedLength(codePoint);
  }

  /** Whether a lookaround may hold. A negative one fails only if its body fits beyond doubt. */
  private look(pc: number, position: number, top: number): boolean {
    const bits = this.code.words.values[pc];
    const { unsure, exhaustive, highest } = this;
    this.unsure = false;
    this.exhaustive = false;
    const fits = this.walk(pc + 1, position, bits & Bits.LookBehind ? Step.Backward : Step.Forward, top);
    const doubtful = fits && this.unsure;
    this.unsure = unsure || doubtful;
    this.exhaustive = exhaustive;
    this.highest = highest;
    return !this.gaveUp && (doubtful || fits !== Boolean(bits & Bits.LookNegated));
  }

  private giveUp(): true {
    this.gaveUp = true;
    return true;
  }
}

/** In text that a run has read, and so is well formed. */
function charBefore(bytes: Uint8Array, position: number): number {
  let at = position - 1;
  while (isContinuation(bytes[at])) at--;
  return at;
}
