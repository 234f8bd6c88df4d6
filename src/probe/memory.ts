// Where things lie for the probe, and the form of its programs.
// biome-ignore-all lint/style/useLiteralEnumMembers: each group of registers starts where the one before it ends.
import { SCAN_WORDS, Scan } from '../scan/memory.js';

/** What is known of a question. No and Yes are proofs; after Maybe, the engine decides. */
export const enum Verdict {
  No,
  Maybe,
  Yes,
}

/** Words of the work space. */
export const enum Probe {
  /** Addresses: what it takes for the document's edges. Where the text at hand ends sooner, it gives up at a fence before that. */
  Start = Scan.End,
  End,
  LowFence,
  HighFence,
  MaxSteps,
  /** Of the last look at a hit, or the last trace. */
  Steps,
  Verdict,
  /** Addresses, or NONE where it gave up: every match through the hit lies in `[First, Last)`, and starts by `LastStart`. */
  First,
  LastStart,
  Last,
  Size,
}

/** Words. Ways not yet tried, as [instruction, address, characters of a run so far]. A step adds one at most. */
export const UNTRIED = SCAN_WORDS;
export const MAX_STEPS = 1 << 14;

/** Words: the addresses of a traced match and of its groups. A program holds fewer marks than there are slots. */
export const SLOTS = UNTRIED + 3 * (MAX_STEPS + 1);
export const MAX_SLOTS = 256;

/** An address: room for a stretch of text that the tracer needs and the scan no longer has at hand. */
export const EXCERPT = 4 * (SLOTS + MAX_SLOTS) + 32;
export const EXCERPT_BYTES = 1 << 14;

export const PROBE_WORDS = (EXCERPT + EXCERPT_BYTES + 32) >> 2;

/**
 * An instruction is a word of `operand << 4 | op`, and then its further words. A set is given by its address, in place
 * of the shifted operand, and a target by its distance. A *guard* is a set that the next byte must be in for the
 * instructions that follow to have a chance.
 */
export const enum Op {
  /** One character of a set. */
  Char,
  /**
   * [16 bytes, 16 masks]: a short cut through the next `operand` instructions, which are characters of one
   * byte. Each byte of the text, with the bits of its mask set, must be that.
   */
  Text,
  /** The Test `operand` holds here. */
  Assert,
  /** [min, max, guard]: that many characters of a set, the fewest first. */
  Run,
  /** The same, the most first. Only forward. */
  GreedyRun,
  /** Notes the address in the slot `operand`. In the sweep it says whose branch follows. */
  Mark,
  /** [guard]: try the next instruction, and then the target. */
  Split,
  Jump,
  /** [Look bits]: a lookaround whose program follows; the outer one goes on at the target. */
  Look,
  Accept,
  /** The probe cannot tell. */
  GiveUp,
}

export const enum Bits {
  Op = 4,
  OpMask = 15,
  LookBehind = 1,
  LookNegated = 2,
}

/** The `max` of a run that has none. */
export const UNBOUNDED = 0x3fffffff;

/** The words of the longer instructions. */
export const enum Size {
  Text = 9,
  Run = 4,
  Split = 2,
}

/** Offsets from a set's address. */
export const enum SetPart {
  /** A `Member` for each byte. */
  Members = 0,
  /** For vectors. By the low half of an ASCII byte, a bit for each high half: whether that is Yes, and whether it is No. */
  Yes = 256,
  No = 272,
  /** Words. Each of its two lists of ranges is a count and the ends of the ranges. A guard has none. */
  Certain = 288,
  Possible = 292,
  SplitsPairs = 296,
  Size = 304,
}

export const enum Member {
  No,
  Yes,
  /** The whole character decides. */
  Decode,
}
