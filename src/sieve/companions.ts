import { NONE } from '../automaton/automaton.js';
import { IntList } from '../common/int-list.js';
import { LIMITS } from '../common/limits.js';
import type { SetPlan } from '../plan/plan.js';
import type { Companion } from '../plan/triggers.js';

/** A companion in `records` is [these bits, distance, n, literal, ... n of them]. */
const FORWARD = 1;
const SAME_LINE = 2;

const FAR = 0x7fffffff;
const NEWLINE = 0x0a;

/** Follows the hits of companion literals through a document, to say if one is near the current hit. */
export class Companions {
  private readonly records = new IntList();
  /** By literal: whether it is in a companion, its latest hit from `origin`, and its next in the block. */
  private readonly watched: Uint8Array;
  private readonly latest: Int32Array;
  private readonly next: Int32Array;
  /** The block's hits not yet passed, the first on top: [literal, its hit after this one, position]. */
  private readonly ahead = new IntList();

  private bytes: Buffer = Buffer.alloc(0);
  /** Grows with each document, which puts all earlier hits out of reach without clearing them. */
  private origin = 1;
  private blockEnd = 0;
  /** The line around the latest position that needed it. A negative start is not yet known. */
  private lineStart = -1;
  private lineEnd = -1;

  constructor(private readonly plan: SetPlan) {
    const literals = plan.literalIds.size;
    this.watched = new Uint8Array(literals);
    this.latest = new Int32Array(literals);
    this.next = new Int32Array(literals).fill(FAR);
  }

  /** Returns the handle for `near`. */
  add({ literals, direction, distance, sameLine }: Companion): number {
    const handle = this.records.push((direction === 'forward' ? FORWARD : 0) | (sameLine ? SAME_LINE : 0));
    this.records.push(Math.min(distance, LIMITS.documentBytes));
    this.records.push(literals.length);
    for (const literal of literals) {
      const id = this.plan.literalIds.get(literal) ?? NONE;
      this.watched[id] = 1;
      this.records.push(id);
    }
    return handle;
  }

  startDocument(bytes: Buffer): void {
    this.advance(FAR);
    this.origin += this.bytes.length + 1;
    if (this.origin + bytes.length > FAR) {
      this.latest.fill(0);
      this.origin = 1;
    }
    this.bytes = bytes;
    this.lineEnd = -1;
  }

  /** Reads the first `words` of a scanner's `hits`, which run up to `blockEnd`. */
  startBlock(hits: Int32Array, words: number, blockEnd: number): void {
    if (this.records.length === 0) return;
    this.advance(FAR);
    this.blockEnd = blockEnd;
    const { watched, next, ahead } = this;
    const { shorter } = this.plan.automaton;
    for (let at = words - 2; at >= 0; at -= 2) {
      for (let literal = hits[at]; literal !== NONE; literal = shorter[literal]) {
        if (watched[literal] === 0) continue;
        ahead.push(literal);
        ahead.push(next[literal]);
        ahead.push(hits[at + 1]);
        next[literal] = hits[at + 1];
      }
    }
  }

  /** False only if no literal of the companion is in reach of `position`. Positions must not go back. */
  near(handle: number, position: number): boolean {
    this.advance(position);
    const records = this.records.values;
    const sameLine = (records[handle] & SAME_LINE) !== 0;
    const distance = records[handle + 1];
    const end = handle + 3 + records[handle + 2];
    if (records[handle] & FORWARD) {
      let nearest = this.blockEnd + 1;
      for (let i = handle + 3; i < end; i++) nearest = Math.min(nearest, this.next[records[i]]);
      if (nearest > this.bytes.length || nearest - position > distance) return false;
      return !sameLine || nearest <= this.endOfLine(position);
    }
    let nearest = -1;
    for (let i = handle + 3; i < end; i++) nearest = Math.max(nearest, this.latest[records[i]] - this.origin);
    if (nearest < 0 || position - nearest > distance) return false;
    return !sameLine || nearest > this.startOfLine(position);
  }

  private advance(position: number): void {
    const { values } = this.ahead;
    let top = this.ahead.length;
    for (; top > 0 && values[top - 1] <= position; top -= 3) {
      const literal = values[top - 3];
      this.next[literal] = values[top - 2];
      this.latest[literal] = this.origin + values[top - 1];
    }
    this.ahead.length = top;
  }

  private endOfLine(position: number): number {
    if (position > this.lineEnd) {
      const newline = this.bytes.indexOf(NEWLINE, position);
      this.lineEnd = newline < 0 ? this.bytes.length : newline;
      this.lineStart = -1;
    }
    return this.lineEnd;
  }

  private startOfLine(position: number): number {
    this.endOfLine(position);
    if (this.lineStart < 0) this.lineStart = this.bytes.lastIndexOf(NEWLINE, position - 1) + 1;
    return this.lineStart;
  }
}
