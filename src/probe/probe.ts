import { contains } from '../chars/ranges.js';
import { decodeAt, decodeBefore, encodedLength, INVALID } from '../text/utf8.js';
import { Bits, Member, Op, ProbeCode, Test } from './probe-code.js';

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

/** Ways not yet tried, as [instruction, position, characters of a run so far]. A step adds one at most. */
const untried = new Int32Array(3 << 14);
const MAX_STEPS = untried.length / 3 - 1;

function remember(top: number, pc: number, position: number, count: number): number {
  untried[top] = pc;
  untried[top + 1] = position;
  untried[top + 2] = count;
  return top + 3;
}

const FAILED = -1;

const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/\w/.test(String.fromCharCode(byte))),
);

/**
 * Tries one side of a cut on the text beside a hit, by backtracking within a few steps. This settles
 * most hits far quicker than a call into RE2: a wrong case or boundary, a missing neighbour, or a
 * plain match. Wherever it is unsure of what the engine would say, it answers Maybe.
 */
export class Probe {
  readonly code = new ProbeCode();
  /** Of the last `run`: its steps, and whether it stopped early without an answer. */
  steps = 0;
  gaveUp = false;
  /** Of the last `run` with `exhaustive`: the least and greatest position where the side can end. */
  lowest = 0;
  highest = 0;

  private bytes: Uint8Array = Buffer.alloc(0);
  /** Set when a character or an assertion has been let through on doubt. */
  private unsure = false;
  private exhaustive = false;

  private readonly maxSteps: number;

  constructor(maxSteps: number) {
    this.maxSteps = Math.min(maxSteps, MAX_STEPS) | 0;
  }

  /** Whether `program` fits the text from `position`. With `exhaustive`, it tries every way to fit. */
  run(program: number, bytes: Uint8Array, position: number, step: Step, exhaustive: boolean): Verdict {
    this.bytes = bytes;
    this.steps = 0;
    this.gaveUp = false;
    this.unsure = false;
    this.exhaustive = exhaustive;
    this.lowest = bytes.length;
    this.highest = FAILED;
    const stopped = this.walk(program, position, step, 0);
    if (!stopped && this.highest === FAILED) return Verdict.No;
    return this.unsure || this.gaveUp ? Verdict.Maybe : Verdict.Yes;
  }

  /** Returns true if it ends the search, by accepting or by giving up. It uses `untried` from `base` on. */
  private walk(start: number, from: number, step: Step, base: number): boolean {
    const { bytes, maxSteps } = this;
    const { members } = this.code;
    const words = this.code.words.values;
    // Going backward, the next byte is the one before the position.
    const behind = step >> 1;
    const edge = step === Step.Forward ? bytes.length | 0 : 0;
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
          if (!this.holds(operand, position)) break;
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
          if (!this.exhaustive) return true;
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

  /** The position past the next character if it may be in `set`, or else FAILED. */
  private pastChar(set: number, position: number, step: Step): number {
    const { bytes } = this;
    let codePoint = bytes[position + (step >> 1)];
    if (this.code.members[set | codePoint] === Member.Yes) return position + step;
    const char = this.code.charOf(set);
    if (codePoint >= 0x80)
      codePoint = step === Step.Forward ? decodeAt(bytes, position) : decodeBefore(bytes, position);
    // Which malformed bytes a class accepts depends on how RE2 happened to compile it.
    if (codePoint === INVALID || (codePoint > 0xffff && char.splitsPairs)) {
      this.giveUp();
      return FAILED;
    }
    if (!contains(char.set.certain, codePoint)) {
      if (!contains(char.set.possible, codePoint)) return FAILED;
      this.unsure = true;
    }
    return position + step * encodedLength(codePoint);
  }

  private holds(test: Test, position: number): boolean {
    const { bytes } = this;
    const atStart = position === 0;
    const atEnd = position === bytes.length;
    switch (test) {
      case Test.Boundary:
      case Test.NotBoundary: {
        const differ =
          (atStart ? 0 : WORD_BYTES[bytes[position - 1]]) !== (atEnd ? 0 : WORD_BYTES[bytes[position]]);
        return differ === (test === Test.Boundary);
      }
      case Test.TextStart:
        return atStart;
      case Test.TextEnd:
        return atEnd;
      case Test.LineStart:
        return atStart || bytes[position - 1] === 0x0a;
      case Test.LineEnd:
        return atEnd || bytes[position] === 0x0a;
      case Test.Unknown:
        this.unsure = true;
        return true;
    }
  }

  /** Whether a lookaround may hold. A negative one fails only if its body fits beyond doubt. */
  private look(pc: number, position: number, top: number): boolean {
    const bits = this.code.words.values[pc];
    const { unsure, exhaustive } = this;
    this.unsure = false;
    this.exhaustive = false;
    const fits = this.walk(pc + 1, position, bits & Bits.LookBehind ? Step.Backward : Step.Forward, top);
    const doubtful = fits && this.unsure;
    this.unsure = unsure || doubtful;
    this.exhaustive = exhaustive;
    return !this.gaveUp && (doubtful || fits !== Boolean(bits & Bits.LookNegated));
  }

  private giveUp(): true {
    this.gaveUp = true;
    return true;
  }
}
