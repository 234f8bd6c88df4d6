// Compiles parts of a pattern into programs for the probe.
import { extentOfSequence } from '../analysis/extent.js';
import { type Direction, nodesOn, type Path } from '../analysis/path.js';
import { contains, MAX_CODE_POINT, overlaps } from '../chars/ranges.js';
import { IntList } from '../common/int-list.js';
import type { Char, Node, Repeat, Sequence } from '../syntax/tree.js';
import { Test } from '../text/boundaries.js';

// The compiler inlines a const enum. An imported constant would be a memory load in the probe's loop.

/**
 * An instruction is a word of `operand << 4 | op`, and then its further words. A *guard* is a set that
 * the next byte must be in for the instructions that follow to have a chance.
 */
export const enum Op {
  /** One character of the set `operand`. */
  Char,
  /** The Test `operand` holds here. */
  Assert,
  /** [min, max, guard]: that many characters of the set `operand`, the fewest first. */
  Run,
  /** The same, the most first. Only forward. */
  GreedyRun,
  /** Notes the position in the slot `operand`. */
  Mark,
  /** [guard]: try the next instruction, and then the one at `operand`. */
  Split,
  Jump,
  /** [Look bits]: a lookaround whose program follows; the outer one goes on at `operand`. */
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

/** A set is the offset of its 256 entries in `members`, one for each byte. */
export const enum Member {
  No,
  Yes,
  /** The whole character decides. */
  Decode,
}

const SET_SIZE = 256;

/** How many instructions are read to work out a guard. */
const MAX_GUARD_VISITS = 32;

/** The guard that lets every byte pass, and the program that only gives up. */
const NO_GUARD = 0;
const GIVE_UP = 1;

/** A program is cut short past this. A probe has too few steps to get much further anyway. */
const MAX_PROGRAM_WORDS = 2048;

/** 64 MB of programs and 16 MB of sets. Past that, hits go straight to the engine. */
const MAX_TOTAL_WORDS = 1 << 24;
const MAX_SETS = 1 << 16;

const UNBOUNDED = 0x3fffffff;

export class ProbeCode {
  readonly words = new IntList();
  members = new Uint8Array(4 * SET_SIZE).fill(Member.Yes);
  private readonly chars: Char[] = [];
  private readonly sets = new Map<Char | string, number>();
  private programEnd = 0;
  private ordered = false;
  /** Where the guards of the current program go. Each guards the instruction right after it. */
  private guards: [at: number, direction: Direction][] = [];

  constructor() {
    this.words.push(NO_GUARD);
    this.emit(Op.GiveUp);
  }

  /**
   * Returns where the program starts. The word before that is its guard. An `ordered` one tries the ways to
   * fit in the order of RE2's preferences; any other takes the shortest first.
   */
  compile(path: Path, direction: Direction, ordered = false): number {
    if (this.words.length > MAX_TOTAL_WORDS) return GIVE_UP;
    const start = this.words.push(NO_GUARD) + 1;
    this.programEnd = start + MAX_PROGRAM_WORDS;
    this.ordered = ordered;
    this.guards = ordered ? [[start - 1, direction]] : [];
    const nodes = nodesOn(path, direction, MAX_PROGRAM_WORDS);
    this.nodes(nodes, direction);
    this.emit(nodes.length < MAX_PROGRAM_WORDS ? Op.Accept : Op.GiveUp);
    for (const [at, reading] of this.guards) this.words.values[at] = this.guardFor(at + 1, reading);
    return start;
  }

  private sequence(sequence: Sequence, direction: Direction): void {
    this.nodes(direction === 'forward' ? sequence : sequence.toReversed(), direction);
  }

  private nodes(nodes: readonly Node[], direction: Direction): void {
    for (const node of nodes) {
      if (this.outOfRoom()) return;
      this.node(node, direction);
    }
  }

  private outOfRoom(): boolean {
    const full = this.words.length >= this.programEnd || this.sets.size >= MAX_SETS;
    if (full) this.emit(Op.GiveUp);
    return full;
  }

  private node(node: Node, direction: Direction): void {
    if (node.kind === 'char') this.emit(Op.Char, this.setOf(node));
    else if (node.kind === 'assertion') this.emit(Op.Assert, node.test);
    else if (node.kind === 'mark') this.emit(Op.Mark, node.slot);
    else if (node.kind === 'choice') this.choice(node.branches, direction);
    else if (node.kind === 'repeat') this.repeat(node, direction);
    else if (node.kind === 'opaque') this.emit(Op.GiveUp);
    else {
      const look = this.emit(Op.Look);
      this.words.push((node.behind ? Bits.LookBehind : 0) | (node.negated ? Bits.LookNegated : 0));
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
      this.emit(this.ordered && !lazy && max > min ? Op.GreedyRun : Op.Run, this.setOf(body[0]));
      this.words.push(Math.min(min, UNBOUNDED));
      this.words.push(Math.min(max, UNBOUNDED));
      this.guards.push([this.words.push(NO_GUARD), direction]);
      return;
    }
    // Which turns of an empty body count depends on how RE2 happened to compile it.
    if (this.ordered && max > 1 && extentOfSequence(body).canBeEmpty) return void this.emit(Op.GiveUp);
    const splits: number[] = [];
    const turns = max === Infinity ? min + 1 : max;
    for (let turn = 0; turn < turns && !this.outOfRoom(); turn++) {
      const start = this.words.length;
      if (turn >= min) splits.push(this.ordered && lazy ? this.lazySplit(direction) : this.split(direction));
      this.sequence(body, direction);
      if (turn >= min && max === Infinity) this.emit(Op.Jump, start);
      if (this.words.length === start) break;
    }
    for (const split of splits) this.pointHere(split);
  }

  private split(direction: Direction): number {
    const at = this.emit(Op.Split);
    this.guards.push([this.words.push(NO_GUARD), direction]);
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
    return this.words.push((operand << Bits.Op) | op);
  }

  private pointHere(instruction: number): void {
    this.words.values[instruction] |= this.words.length << Bits.Op;
  }

  /** The union of the sets that the instructions from `start` can read first. */
  private guardFor(start: number, direction: Direction): number {
    const words = this.words.values;
    const sets = new Set<number>();
    const pending = new Set([start]);
    const edge = direction === 'forward' ? Test.TextEnd : Test.TextStart;
    for (const pc of pending) {
      const op = words[pc] & Bits.OpMask;
      const operand = words[pc] >> Bits.Op;
      if (pending.size > MAX_GUARD_VISITS || op === Op.Accept || op === Op.GiveUp) return NO_GUARD;
      // No byte lies beyond the text's edge, and there no guard is asked.
      if (op === Op.Assert && operand === edge) continue;
      const isRun = op === Op.Run || op === Op.GreedyRun;
      if (op === Op.Char || isRun) sets.add(operand);
      else pending.add(op === Op.Assert || op === Op.Mark ? pc + 1 : operand);
      if (op === Op.Split) pending.add(pc + 2);
      else if (isRun && words[pc + 1] === 0) pending.add(pc + 4);
    }
    const parts = [...sets].sort();
    if (parts.length === 1) return parts[0];
    if (this.sets.size >= MAX_SETS) return NO_GUARD;
    return this.intern(parts.join(), (byte) =>
      parts.reduce((any, set) => any | this.members[set + byte], Member.No),
    );
  }

  private setOf(char: Char): number {
    const known = this.sets.get(char);
    if (known !== undefined) return known;
    const { certain, possible } = char.set;
    const beyondAscii = overlaps(possible, 0x80, MAX_CODE_POINT) ? Member.Decode : Member.No;
    const set = this.intern(char, (byte) => {
      if (byte >= 0x80) return beyondAscii;
      return contains(certain, byte) ? Member.Yes : contains(possible, byte) ? Member.Decode : Member.No;
    });
    this.chars[set / SET_SIZE] = char;
    return set;
  }

  charOf(set: number): Char {
    return this.chars[set / SET_SIZE];
  }

  private intern(key: Char | string, member: (byte: number) => Member): number {
    const known = this.sets.get(key);
    if (known !== undefined) return known;
    const set = (this.sets.size + 1) * SET_SIZE;
    this.sets.set(key, set);
    if (set === this.members.length) {
      const larger = new Uint8Array(2 * set);
      larger.set(this.members);
      this.members = larger;
    }
    for (let byte = 0; byte < SET_SIZE; byte++) this.members[set + byte] = member(byte);
    return set;
  }
}
