// Junctions of many leaves, such as a list of words. They look up the leaves that have matched, and do not ask each of their own.
import type { IntList } from '../common/int-list.js';
import { partsAt, Term } from './code.js';

/** A junction with more parts has a ballot. */
export const MAX_ASKED = 16;

export class Ballot {
  /** The parts that must be asked: junctions and deferred leaves. */
  readonly others: number[] = [];
  /** How many of the rest are negated, and so hold unless their leaves match. */
  negated = 0;
  /** Those of the rest whose leaves have matched in the document of `epoch`. */
  reports: number[] = [];
  private epoch = 0;
  private readonly byLeaf = new Map<number, number[]>();

  constructor(code: Int32Array, junction: number, deferred: Uint8Array) {
    for (const part of partsAt(code, junction)) {
      const leaf = code[part] >> Term.Shift;
      if (code[part] & Term.Junction || deferred[leaf]) this.others.push(part);
      else {
        this.negated += code[part] & Term.Negated;
        if (!this.byLeaf.get(leaf)?.push(part)) this.byLeaf.set(leaf, [part]);
      }
    }
  }

  /** The `matched` leaves are those whose `stamps` are the epoch. It goes through them or its own, whichever are fewer. */
  count(epoch: number, matched: IntList, stamps: Float64Array): this {
    if (this.epoch === epoch) return this;
    this.epoch = epoch;
    if (this.reports.length > 0) this.reports = [];
    if (matched.length < this.byLeaf.size)
      for (let i = 0; i < matched.length; i++) this.report(matched.values[i]);
    else for (const leaf of this.byLeaf.keys()) if (stamps[leaf] === epoch) this.report(leaf);
    return this;
  }

  private report(leaf: number): void {
    const parts = this.byLeaf.get(leaf);
    if (parts) for (const part of parts) this.reports.push(part);
  }
}
