// Follows the hits of watched literals through a batch, to say if one is near the current hit, or in its document.
import { IntList, NONE } from '../common/int-list.js';
import { Head, HeadBit, Near, type SetPlan } from '../plan/plan.js';
import type { Subject } from '../text/subject.js';

const FAR = 0x7fffffff;
const NEWLINE = 0x0a;

/** A probe crosses this many bytes sooner than their line is found. */
const CLOSE = 64;

/** Each set keeps its own hits between two batches, so it keeps room for only a few. */
const KEPT_WORDS = 1 << 12;

/** Positions must not go back within a batch. */
export class Companions {
  /** By slot: its latest hit, from `origin`, and its next in the block. */
  private readonly latest: Int32Array;
  private readonly next: Int32Array;
  /** The block's hits not yet passed, the first on top: [slot, its hit after this one, position]. */
  private readonly ahead = new IntList();

  /** Grows with each batch, which puts all earlier hits out of reach without clearing them. */
  private origin = 1;
  private batchEnd = 0;
  private blockEnd = 0;
  /** The line around the latest position that needed it. A negative start is not yet known. */
  private lineStart = -1;
  private lineEnd = -1;

  constructor(
    private readonly plan: SetPlan,
    private readonly subject: Subject,
  ) {
    this.latest = new Int32Array(plan.slots);
    this.next = new Int32Array(plan.slots).fill(FAR);
  }

  startBatch(end: number): void {
    this.advance(FAR);
    this.origin += this.batchEnd + 1;
    if (this.origin + end > FAR) {
      this.latest.fill(0);
      this.origin = 0;
    }
    this.batchEnd = end;
    this.lineEnd = -1;
  }

  endBatch(): void {
    this.advance(FAR);
    this.ahead.release(KEPT_WORDS);
  }

  /** Reads the first `length` words of `hits`, which run up to `blockEnd`. */
  startBlock(hits: Int32Array, length: number, blockEnd: number): void {
    this.advance(FAR);
    this.blockEnd = blockEnd;
    const { next, ahead } = this;
    const { dispatch } = this.plan;
    for (let at = length - 2; at >= 0; at -= 2) {
      for (let record = hits[at]; record !== NONE; record = dispatch[record + Head.Shorter]) {
        const bits = dispatch[record + Head.Bits];
        if (!(bits & HeadBit.EndsWatched)) break;
        if (!(bits & HeadBit.Watched)) continue;
        const slot = dispatch[record + Head.Slot];
        ahead.push(slot);
        ahead.push(next[slot]);
        ahead.push(hits[at + 1]);
        next[slot] = hits[at + 1];
      }
    }
  }

  /** False only if no literal of the companion is in reach of `position`. */
  near(companion: number, position: number): boolean {
    this.advance(position);
    const records = this.plan.companions;
    const anyLine = records[companion + Near.SameLine] === 0;
    const distance = records[companion + Near.Distance];
    const end = companion + Near.Size + records[companion + Near.Count];
    if (records[companion + Near.Forward]) {
      let nearest = this.blockEnd + 1;
      for (let i = companion + Near.Size; i < end; i++) nearest = Math.min(nearest, this.next[records[i]]);
      if (nearest > this.subject.end || nearest - position > distance) return false;
      return anyLine || nearest - position < CLOSE || nearest <= this.endOfLine(position);
    }
    const nearest = this.latestOf(companion + Near.Size, end);
    if (nearest <= this.subject.start || position - nearest > distance) return false;
    return anyLine || position - nearest < CLOSE || nearest > this.startOfLine(position);
  }

  /** At the document's end: false only if it lacks every literal of one of these needs. */
  met(needs: number): boolean {
    this.advance(this.subject.end);
    const records = this.plan.companions;
    for (let left = records[needs], at = needs + 1; left > 0; left--, at += 1 + records[at]) {
      if (this.latestOf(at + 1, at + 1 + records[at]) <= this.subject.start) return false;
    }
    return true;
  }

  private latestOf(from: number, to: number): number {
    let latest = -1;
    for (let i = from; i < to; i++)
      latest = Math.max(latest, this.latest[this.plan.companions[i]] - this.origin);
    return latest;
  }

  private advance(position: number): void {
    const { values } = this.ahead;
    let top = this.ahead.length;
    for (; top > 0 && values[top - 1] <= position; top -= 3) {
      const slot = values[top - 3];
      this.next[slot] = values[top - 2];
      this.latest[slot] = this.origin + values[top - 1];
    }
    this.ahead.length = top;
  }

  private endOfLine(position: number): number {
    if (position > this.lineEnd) {
      const newline = this.subject.buffer.indexOf(NEWLINE, position);
      this.lineEnd = newline < 0 ? FAR : newline;
      this.lineStart = -1;
    }
    return this.lineEnd;
  }

  private startOfLine(position: number): number {
    this.endOfLine(position);
    if (this.lineStart < 0) this.lineStart = this.subject.buffer.lastIndexOf(NEWLINE, position - 1) + 1;
    return this.lineStart;
  }
}
