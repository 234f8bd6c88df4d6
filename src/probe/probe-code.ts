// Compiles parts of a pattern into programs for the probe, and writes them into a plot.
import { extentOfSequence } from '../analysis/extent.js';
import { type Direction, nodesOn, type Path } from '../analysis/path.js';
import { IntList, NONE } from '../common/int-list.js';
import type { Node, Repeat, Sequence } from '../syntax/tree.js';
import { Test } from '../text/boundaries.js';
import { NoRoom, type Plot } from '../wasm/arena.js';
import { Bits, Op, Size, UNBOUNDED } from './memory.js';
import { Sets } from './sets.js';

/** How many instructions are read to work out a guard. */
const MAX_GUARD_VISITS = 32;

/** A *long* program may have so many times the usual words, until a plot's long ones have had so many in all. */
const LONG = { factor: 16, words: 1 << 22 };

const VECTOR_BYTES = 16;
const CASE_BIT = 0x20;

/** The program that is being written, and the bytes of a Text instruction. */
const words = new IntList();
const textWords = new Int32Array(Size.Text - 1);
const textBytes = new Uint8Array(textWords.buffer);

/** A program for a trace is *ordered*: it tries the ways to fit in the order of RE2's preferences. Any other takes the shortest first. */
export type Purpose = 'side' | 'long side' | 'sweep' | 'trace';

const LENGTH_FACTORS: Readonly<Record<Purpose, number>> = {
  side: 1,
  'long side': LONG.factor,
  sweep: 8,
  trace: 1,
};

export class ProbeCode {
  /** Whether a program has found no room. Its hits go straight to the engine. */
  isFull = false;
  /** Whether the latest lacks a part for its length. */
  wasCutShort = false;
  /** By pattern, for the tracer. */
  readonly traces = new Map<number, { program: number; slots: number }>();
  private readonly sets: Sets;
  private readonly givingUp: number;
  private ordered = false;
  private maxWords = 0;
  private longWordsLeft = LONG.words;
  /** Where the guards of the current program go. Each guards the instruction right after it. */
  private guards: [at: number, direction: Direction][] = [];

  constructor(
    private readonly plot: Plot,
    readonly usualWords: number,
  ) {
    this.sets = new Sets(plot);
    this.givingUp = plot.put(Int32Array.of(this.sets.anything, Op.GiveUp)) + 1;
  }

  /** For both sides of a cut, and as much again for their sets. */
  get hasRoomForLong(): boolean {
    return !this.isFull && this.longWordsLeft > 0 && this.plot.room > 16 * LONG.factor * this.usualWords;
  }

  /** Returns the word at which the program starts. For a trace, the one before is its guard. */
  compile(path: Path, direction: Direction, purpose: Purpose): number {
    if (this.isFull) return this.givingUp;
    words.length = 0;
    words.push(this.sets.anything);
    this.ordered = purpose === 'trace';
    this.guards = this.ordered ? [[0, direction]] : [];
    this.maxWords = this.usualWords * LENGTH_FACTORS[purpose];
    const nodes = nodesOn(path, direction, this.maxWords);
    try {
      this.nodes(nodes, direction);
      this.emit(nodes.length < this.maxWords ? Op.Accept : Op.GiveUp);
      this.wasCutShort = words.length > this.maxWords;
      if (purpose === 'long side') this.longWordsLeft -= words.length;
      for (const [at, reading] of this.guards) words.values[at] = this.guardFor(at + 1, reading);
      return this.plot.put(words.values.subarray(0, words.length)) + 1;
    } catch (error) {
      if (!(error instanceof NoRoom)) throw error;
      this.isFull = true;
      return this.givingUp;
    }
  }

  private sequence(sequence: Sequence, direction: Direction): void {
    this.nodes(direction === 'forward' ? sequence : sequence.toReversed(), direction);
  }

  private nodes(nodes: readonly Node[], direction: Direction): void {
    for (let i = 0; i < nodes.length && !this.outOfRoom(); ) {
      let length = 0;
      while (length < VECTOR_BYTES && byteOf(nodes[i + length]) !== NONE) length++;
      if (length > 1) this.text(nodes, i, length, direction);
      for (const end = i + Math.max(1, length); i < end; i++) this.node(nodes[i], direction);
    }
  }

  private text(nodes: readonly Node[], first: number, length: number, direction: Direction): void {
    textBytes.fill(0xff);
    for (let i = 0; i < length; i++) {
      const [lane, byte] = [direction === 'forward' ? i : VECTOR_BYTES - 1 - i, byteOf(nodes[first + i])];
      textBytes[lane] = byte;
      textBytes[VECTOR_BYTES + lane] = byte >> 8;
    }
    this.emit(Op.Text, length);
    for (let i = 0; i < textWords.length; i++) words.push(textWords[i]);
  }

  private outOfRoom(): boolean {
    const full = words.length >= this.maxWords;
    if (full) this.emit(Op.GiveUp);
    return full;
  }

  private node(node: Node, direction: Direction): void {
    if (node.kind === 'char') words.push(this.sets.of(node) | Op.Char);
    else if (node.kind === 'assertion') this.emit(Op.Assert, node.test);
    else if (node.kind === 'mark') this.emit(Op.Mark, node.slot);
    else if (node.kind === 'choice') this.choice(node.branches, direction);
    else if (node.kind === 'repeat') this.repeat(node, direction);
    else if (node.kind === 'opaque') this.emit(Op.GiveUp);
    else {
      const look = this.emit(Op.Look);
      words.push((node.behind ? Bits.LookBehind : 0) | (node.negated ? Bits.LookNegated : 0));
      this.sequence(node.body, node.behind ? 'backward' : 'forward');
      this.emit(Op.Accept);
      this.pointHere(look);
    }
  }

  private choice(branches: readonly Sequence[], direction: Direction): void {
    const exits: number[] = [];
    for (let i = 0; i < branches.length && !this.outOfRoom(); i++) {
      const split = i < branches.length - 1 ? this.split(direction) : undefined;
      this.sequence(branches[i], direction);
      if (split === undefined) break;
      exits.push(this.emit(Op.Jump));
      this.pointHere(split);
    }
    for (const exit of exits) this.pointHere(exit);
  }

  private repeat({ body, min, max, lazy }: Repeat, direction: Direction): void {
    if (body.length === 1 && body[0].kind === 'char') {
      words.push(this.sets.of(body[0]) | (this.ordered && !lazy && max > min ? Op.GreedyRun : Op.Run));
      words.push(Math.min(min, UNBOUNDED));
      words.push(Math.min(max, UNBOUNDED));
      this.guards.push([words.push(0), direction]);
      return;
    }
    // Which turns of an empty body count depends on how RE2 happened to compile it.
    if (this.ordered && max > 1 && extentOfSequence(body).canBeEmpty) return void this.emit(Op.GiveUp);
    const splits: number[] = [];
    const turns = max === Infinity ? min + 1 : max;
    for (let turn = 0; turn < turns && !this.outOfRoom(); turn++) {
      const start = words.length;
      if (turn >= min) splits.push(this.ordered && lazy ? this.lazySplit(direction) : this.split(direction));
      this.sequence(body, direction);
      if (turn >= min && max === Infinity) this.emit(Op.Jump, start - words.length);
      if (words.length === start) break;
    }
    for (const split of splits) this.pointHere(split);
  }

  private split(direction: Direction): number {
    const at = this.emit(Op.Split);
    this.guards.push([words.push(0), direction]);
    return at;
  }

  /** Tries the way out first, and returns the instruction that must point to it. */
  private lazySplit(direction: Direction): number {
    const split = this.split(direction);
    const exit = this.emit(Op.Jump);
    this.pointHere(split);
    return exit;
  }

  private emit(op: Op, operand = 0): number {
    return words.push((operand << Bits.Op) | op);
  }

  private pointHere(instruction: number): void {
    words.values[instruction] |= (words.length - instruction) << Bits.Op;
  }

  /** The union of the sets that the instructions from `start` can read first. */
  private guardFor(start: number, direction: Direction): number {
    const { values } = words;
    const sets: number[] = [];
    const pending = [start];
    const edge = direction === 'forward' ? Test.TextEnd : Test.TextStart;
    const add = (list: number[], value: number): unknown => list.includes(value) || list.push(value);
    for (const pc of pending) {
      const [op, operand] = [values[pc] & Bits.OpMask, values[pc] >> Bits.Op];
      if (pending.length > MAX_GUARD_VISITS || op === Op.Accept || op === Op.GiveUp)
        return this.sets.anything;
      // No byte lies beyond the text's edge, and there no guard is asked.
      if (op === Op.Assert && operand === edge) continue;
      const isRun = op === Op.Run || op === Op.GreedyRun;
      if (op === Op.Char || isRun) add(sets, values[pc] & ~Bits.OpMask);
      else if (op === Op.Text) add(sets, values[pc + Size.Text] & ~Bits.OpMask);
      else add(pending, op === Op.Assert || op === Op.Mark ? pc + 1 : pc + operand);
      if (op === Op.Split) add(pending, pc + Size.Split);
      else if (isRun && values[pc + 1] === 0) add(pending, pc + Size.Run);
    }
    return this.sets.unionOf(sets);
  }
}

/** For a character that is, within ASCII, surely one byte or one letter in either case: that byte, and its mask from bit 8. Else NONE. */
function byteOf(node: Node | undefined): number {
  if (node?.kind !== 'char') return NONE;
  const { certain, possible } = node.set;
  const [first, , second = 0x80, , third = 0x80] = possible;
  const isSure = (i: number): boolean =>
    possible[i + 1] === possible[i] && certain[i] === possible[i] && certain[i + 1] === possible[i];
  if (!(first < 0x80 && isSure(0))) return NONE;
  if (second >= 0x80) return first;
  return second === (first | CASE_BIT) && isSure(2) && third >= 0x80 ? second | (CASE_BIT << 8) : NONE;
}
