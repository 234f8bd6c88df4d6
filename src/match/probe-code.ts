import { type Direction, nodesOn, type Path } from '../analysis/path.js';
import { IntList } from '../automaton/int-list.js';
import { contains, overlaps } from '../syntax/ranges.js';
import { type Char, CONDITIONS, type Node, type Repeat, type Sequence } from '../syntax/tree.js';

/**
 * An instruction is a word of `operand << 3 | op`, and then its further words. A *guard* is a set that
 * the next byte must not be ABSENT from for the instructions that follow to have a chance.
 */
export enum Op {
  /** One character of the set `operand`. */
  Char,
  /** `CONDITIONS[operand]` holds here. */
  Assert,
  /** [min, max, guard]: that many characters of the set `operand`. */
  Run,
  /** [guard]: try the next instruction, and then the one at `operand`. */
  Split,
  Jump,
  /** [LOOK_ bits]: a lookaround whose program follows; the outer one goes on at `operand`. */
  Look,
  Accept,
  /** The probe cannot tell. */
  GiveUp,
}

export const OP_BITS = 3;
export const OP_MASK = (1 << OP_BITS) - 1;
export const LOOK_BEHIND = 1;
export const LOOK_NEGATED = 2;

/** Set s has 256 entries in `members`, from `s << 8`. DECODE means that the whole character decides. */
export const ABSENT = 0;
export const PRESENT = 1;
export const DECODE = 2;

/** The guard that lets every byte pass, and the program that only gives up. */
const NO_GUARD = 0;
const GIVE_UP = 0;

/** A program is cut short past this. A probe has too few steps to get much further anyway. */
const MAX_PROGRAM_WORDS = 2048;

/** 64 MB of programs and 16 MB of sets. Past that, hits go straight to the engine. */
const MAX_TOTAL_WORDS = 1 << 24;
const MAX_SETS = 1 << 16;

const UNBOUNDED = 0x7fffffff;

/** Compiles the two sides of a cut into programs for `Probe`. */
export class ProbeCode {
  readonly words = new IntList();
  members = new Uint8Array(4 << 8).fill(PRESENT);
  /** By set. Set 0 is NO_GUARD and has no node. */
  readonly chars: Char[] = [];
  private readonly sets = new Map<Char, number>();
  private programEnd = 0;
  /** Where the guards of the current program go. Each guards the instruction right after it. */
  private guards: number[] = [];

  constructor() {
    this.emit(Op.GiveUp);
  }

  /** Returns where the program starts. */
  compile(path: Path, direction: Direction): number {
    const start = this.words.length;
    if (start > MAX_TOTAL_WORDS) return GIVE_UP;
    this.programEnd = start + MAX_PROGRAM_WORDS;
    this.guards = [];
    const nodes = nodesOn(path, direction, MAX_PROGRAM_WORDS);
    this.nodes(nodes, direction);
    this.emit(nodes.length < MAX_PROGRAM_WORDS ? Op.Accept : Op.GiveUp);
    for (const at of this.guards) this.words.values[at] = this.guardFor(at + 1);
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
    else if (node.kind === 'assertion') this.emit(Op.Assert, CONDITIONS.indexOf(node.condition));
    else if (node.kind === 'choice') this.choice(node.branches, direction);
    else if (node.kind === 'repeat') this.repeat(node, direction);
    else if (node.kind === 'opaque') this.emit(Op.GiveUp);
    else {
      const look = this.emit(Op.Look);
      this.words.push((node.behind ? LOOK_BEHIND : 0) | (node.negated ? LOOK_NEGATED : 0));
      this.sequence(node.body, node.behind ? 'backward' : 'forward');
      this.emit(Op.Accept);
      this.pointHere(look);
    }
  }

  private choice(branches: readonly Sequence[], direction: Direction): void {
    const exits: number[] = [];
    for (let i = 0; i < branches.length && !this.outOfRoom(); i++) {
      const split = i < branches.length - 1 ? this.split() : undefined;
      this.sequence(branches[i], direction);
      if (split === undefined) break;
      exits.push(this.emit(Op.Jump));
      this.pointHere(split);
    }
    for (const exit of exits) this.pointHere(exit);
  }

  private repeat({ body, min, max }: Repeat, direction: Direction): void {
    if (body.length === 1 && body[0].kind === 'char') {
      this.emit(Op.Run, this.setOf(body[0]));
      this.words.push(Math.min(min, UNBOUNDED));
      this.words.push(Math.min(max, UNBOUNDED));
      this.guards.push(this.words.push(NO_GUARD));
      return;
    }
    const splits: number[] = [];
    const turns = max === Infinity ? min + 1 : max;
    for (let turn = 0; turn < turns && !this.outOfRoom(); turn++) {
      const start = this.words.length;
      if (turn >= min) splits.push(this.split());
      this.sequence(body, direction);
      if (turn >= min && max === Infinity) this.emit(Op.Jump, start);
      if (this.words.length === start) break;
    }
    for (const split of splits) this.pointHere(split);
  }

  private split(): number {
    const at = this.emit(Op.Split);
    this.guards.push(this.words.push(NO_GUARD));
    return at;
  }

  private emit(op: Op, operand = 0): number {
    return this.words.push((operand << OP_BITS) | op);
  }

  private pointHere(instruction: number): void {
    this.words.values[instruction] |= this.words.length << OP_BITS;
  }

  private guardFor(start: number): number {
    const words = this.words.values;
    let pc = start;
    for (;;) {
      const op = words[pc] & OP_MASK;
      const operand = words[pc] >> OP_BITS;
      if (op === Op.Assert) pc++;
      else if (op === Op.Jump && operand > pc) pc = operand;
      else return op === Op.Char || (op === Op.Run && words[pc + 1] > 0) ? operand : NO_GUARD;
    }
  }

  private setOf(char: Char): number {
    const known = this.sets.get(char);
    if (known !== undefined) return known;
    const set = this.sets.size + 1;
    this.sets.set(char, set);
    this.chars[set] = char;
    if (set << 8 === this.members.length) {
      const larger = new Uint8Array(2 * this.members.length);
      larger.set(this.members);
      this.members = larger;
    }
    const { certain, possible } = char.set;
    const row = this.members.subarray(set << 8, (set + 1) << 8);
    for (let b = 0; b < 0x80; b++)
      row[b] = contains(certain, b) ? PRESENT : contains(possible, b) ? DECODE : ABSENT;
    row.fill(overlaps(possible, 0x80, Infinity) ? DECODE : ABSENT, 0x80);
    return set;
  }
}
