import { contains } from '../syntax/ranges.js';
import { CONDITIONS } from '../syntax/tree.js';
import { ABSENT, LOOK_BEHIND, LOOK_NEGATED, OP_BITS, OP_MASK, Op, PRESENT, ProbeCode } from './probe-code.js';
import { decodeAt, decodeBefore, encodedLength, INVALID } from './utf8.js';

/** What is known of a question. NO and YES are proofs; after MAYBE, the engine decides. */
export enum Verdict {
  No,
  Maybe,
  Yes,
}

/** Directions, as the step from one position to the next. */
export const FORWARD = 1;
export const BACKWARD = -1;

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

  constructor(private readonly maxSteps: number) {}

  /** Whether `program` fits the text from `position`. With `exhaustive`, it tries every way to fit. */
  run(program: number, bytes: Uint8Array, position: number, step: number, exhaustive: boolean): Verdict {
    this.bytes = bytes;
    this.steps = 0;
    this.gaveUp = false;
    this.unsure = false;
    this.exhaustive = exhaustive;
    this.lowest = bytes.length;
    this.highest = FAILED;
    const stopped = this.walk(program, position, step);
    if (!stopped && this.highest === FAILED) return Verdict.No;
    return this.unsure || this.gaveUp ? Verdict.Maybe : Verdict.Yes;
  }

  /** Returns true to end the search: it has accepted, or given up. */
  private walk(start: number, from: number, step: number): boolean {
    const { bytes } = this;
    const { members } = this.code;
    const words = this.code.words.values;
    // Going backward, the next byte is the one before the position.
    const behind = step >> 1;
    const edge = step === FORWARD ? bytes.length : 0;
    let pc = start;
    let position = from;
    for (;;) {
      const word = words[pc++];
      const operand = word >> OP_BITS;
      this.steps++;
      switch (word & OP_MASK) {
        case Op.Char: {
          if (position === edge) return false;
          const member = members[(operand << 8) | bytes[position + behind]];
          if (member === ABSENT) return false;
          position = member === PRESENT ? position + step : this.pastWholeChar(operand, position, step);
          if (position === FAILED) return this.gaveUp;
          break;
        }
        case Op.Assert:
          if (!this.holds(operand, position)) return false;
          break;
        case Op.Run:
          return this.walkRun(operand, pc, position, step);
        case Op.Split: {
          if (this.steps > this.maxSteps) return this.giveUp();
          const guard = words[pc++];
          const hopeless = position !== edge && members[(guard << 8) | bytes[position + behind]] === ABSENT;
          if (!hopeless && this.walk(pc, position, step)) return true;
          pc = operand;
          break;
        }
        case Op.Jump:
          pc = operand;
          break;
        case Op.Look:
          if (!this.look(pc, position)) return this.gaveUp;
          pc = operand;
          break;
        case Op.Accept:
          if (!this.exhaustive) return true;
          this.lowest = Math.min(this.lowest, position);
          this.highest = Math.max(this.highest, position);
          return false;
        default:
          return this.giveUp();
      }
    }
  }

  /** Tries the rest of the program after each allowed number of characters, the fewest first. */
  private walkRun(set: number, pc: number, from: number, step: number): boolean {
    const { bytes } = this;
    const { members } = this.code;
    const words = this.code.words.values;
    const min = words[pc];
    const max = words[pc + 1];
    const guard = words[pc + 2] << 8;
    const behind = step >> 1;
    const edge = step === FORWARD ? bytes.length : 0;
    let position = from;
    for (let count = 0; ; count++) {
      if (++this.steps > this.maxSteps) return this.giveUp();
      if (position === edge) return count >= min && this.walk(pc + 3, position, step);
      const byte = bytes[position + behind];
      if (count >= min && members[guard | byte] !== ABSENT && this.walk(pc + 3, position, step)) return true;
      const member = members[(set << 8) | byte];
      if (member === ABSENT || count === max) return false;
      position = member === PRESENT ? position + step : this.pastWholeChar(set, position, step);
      if (position === FAILED) return this.gaveUp;
    }
  }

  /** The position past the next character if it may be in `set`, or else FAILED. */
  private pastWholeChar(set: number, position: number, step: number): number {
    const { bytes } = this;
    const char = this.code.chars[set];
    let codePoint = bytes[position + (step >> 1)];
    if (codePoint >= 0x80)
      codePoint = step === FORWARD ? decodeAt(bytes, position) : decodeBefore(bytes, position);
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

  private holds(condition: number, position: number): boolean {
    const { bytes } = this;
    const atStart = position === 0;
    const atEnd = position === bytes.length;
    switch (CONDITIONS[condition]) {
      case 'boundary':
        return (atStart ? 0 : WORD_BYTES[bytes[position - 1]]) !== (atEnd ? 0 : WORD_BYTES[bytes[position]]);
      case 'notBoundary':
        return (atStart ? 0 : WORD_BYTES[bytes[position - 1]]) === (atEnd ? 0 : WORD_BYTES[bytes[position]]);
      case 'textStart':
        return atStart;
      case 'textEnd':
        return atEnd;
      case 'lineStart':
        return atStart || bytes[position - 1] === 0x0a;
      case 'lineEnd':
        return atEnd || bytes[position] === 0x0a;
      case 'unknown':
        this.unsure = true;
        return true;
    }
  }

  /** Whether a lookaround may hold. A negative one fails only if its body fits beyond doubt. */
  private look(pc: number, position: number): boolean {
    const bits = this.code.words.values[pc];
    const { unsure, exhaustive } = this;
    this.unsure = false;
    this.exhaustive = false;
    const fits = this.walk(pc + 1, position, bits & LOOK_BEHIND ? BACKWARD : FORWARD);
    const doubtful = fits && this.unsure;
    this.unsure = unsure || doubtful;
    this.exhaustive = exhaustive;
    return !this.gaveUp && (doubtful || fits !== Boolean(bits & LOOK_NEGATED));
  }

  private giveUp(): true {
    this.gaveUp = true;
    return true;
  }
}
