// Says whether a term holds for the current document, from the leaves that have matched in it.
import { IntList } from '../common/int-list.js';
import { Ballot, MAX_ASKED } from './ballots.js';
import { Before, partsAt, previous, type Rules, Term } from './code.js';

/** `Yes - truth` is the opposite. */
export const enum Truth {
  No,
  Maybe,
  Yes,
}

export class Judge {
  /** What a leaf that has been noted is worth. A mere candidate is a maybe. */
  noted = Truth.Yes;
  /** Counts the documents, so that nothing need be cleared between two. */
  epoch = 0;
  /** The leaves that have been noted in this epoch. */
  readonly matched = new IntList();
  private readonly code: Int32Array;
  /** By leaf: the latest epoch in which it matched, or that negated if it is deferred and was run in vain. */
  private readonly stamps: Float64Array;
  /** By junction. Each is made when it is first needed. */
  private readonly ballots = new Map<number, Ballot>();
  /** How many more parts the last junction that was a maybe would need. */
  private lacking = 0;

  /** While leaves are `deferred` they are not noted, but `run` when a term depends on them. */
  constructor(
    rules: Rules,
    private deferred: Uint8Array,
    private readonly run: (leaf: number) => boolean,
  ) {
    this.code = rules.code;
    this.stamps = new Float64Array(deferred.length);
  }

  setDeferred(leaves: readonly number[], isDeferred: boolean): void {
    // Other threads and saved sets go by the list that it was given.
    this.deferred = this.deferred.slice();
    for (const leaf of leaves) this.deferred[leaf] = Number(isDeferred);
    this.ballots.clear();
  }

  nextDocument(): void {
    this.epoch++;
    this.matched.length = 0;
  }

  /** Returns whether that is news. All of a document's leaves are noted before any term is asked about. */
  note(leaf: number): boolean {
    if (this.stamps[leaf] === this.epoch) return false;
    this.stamps[leaf] = this.epoch;
    this.matched.push(leaf);
    return true;
  }

  /** It runs no leaf. */
  truthAt(at: number): Truth {
    const term = this.code[at];
    const truth = term & Term.Junction ? this.junction(at, undefined) : this.leaf(term >> Term.Shift);
    return term & Term.Negated ? Truth.Yes - truth : truth;
  }

  /** It runs the deferred leaves from left to right, each only if the answer may still depend on it. */
  holds(at: number): boolean {
    const truth = this.truthAt(at);
    if (truth !== Truth.Maybe) return truth === Truth.Yes;
    const term = this.code[at];
    const isNegated = (term & Term.Negated) !== 0;
    if (!(term & Term.Junction)) return this.matches(term >> Term.Shift) !== isNegated;
    const open: number[] = [];
    this.junction(at, open);
    let { lacking } = this;
    let spare = open.length - lacking;
    for (const part of open.sort((a, b) => a - b))
      if (this.holds(part) ? --lacking === 0 : --spare < 0) break;
    return (lacking === 0) !== isNegated;
  }

  matches(leaf: number): boolean {
    if (this.leaf(leaf) === Truth.Maybe) this.stamps[leaf] = this.run(leaf) ? this.epoch : -this.epoch;
    return this.stamps[leaf] === this.epoch;
  }

  /** Adds the term's leaves that match and stand under no `not`, as they are written. */
  addShown(at: number, leaves: Set<number>): Set<number> {
    const { code } = this;
    const term = code[at];
    if (term & Term.UnderNot) return leaves;
    if (!(term & Term.Junction))
      return this.matches(term >> Term.Shift) ? leaves.add(term >> Term.Shift) : leaves;
    const ballot = code[at - Before.Count] > MAX_ASKED && this.ballotAt(at);
    const parts = ballot ? [...ballot.reports, ...ballot.others].sort((a, b) => a - b) : partsAt(code, at);
    for (const part of parts) this.addShown(part, leaves);
    return leaves;
  }

  private leaf(leaf: number): Truth {
    const stamp = this.stamps[leaf];
    if (stamp === this.epoch) return this.noted;
    return this.deferred[leaf] && stamp !== -this.epoch ? Truth.Maybe : Truth.No;
  }

  /** For a maybe, `open` gets the parts that are maybes. */
  private junction(at: number, open: number[] | undefined): Truth {
    const { code } = this;
    const count = code[at - Before.Count];
    if (count > MAX_ASKED) return this.byBallot(at, open);
    let lacking = code[at] >> Term.Shift;
    let spare = count - lacking;
    for (let part = at - Before.LastPart; lacking > 0 && spare >= 0; part = previous(code, part)) {
      if (part < code[at - Before.Start]) {
        this.lacking = lacking;
        return Truth.Maybe;
      }
      const truth = this.truthAt(part);
      if (truth === Truth.Yes) lacking--;
      else if (truth === Truth.No) spare--;
      else open?.push(part);
    }
    return spare < 0 ? Truth.No : Truth.Yes;
  }

  private ballotAt(at: number): Ballot {
    let ballot = this.ballots.get(at);
    if (!ballot) {
      ballot = new Ballot(this.code, at, this.deferred);
      this.ballots.set(at, ballot);
    }
    return ballot.count(this.epoch, this.matched, this.stamps);
  }

  private byBallot(at: number, open: number[] | undefined): Truth {
    const { code } = this;
    const { negated, reports, others } = this.ballotAt(at);
    let lacking = (code[at] >> Term.Shift) - negated;
    let maybes = 0;
    for (const part of reports) lacking += code[part] & Term.Negated;
    for (const parts of [reports, others]) {
      for (const part of parts) {
        const truth = this.truthAt(part);
        if (truth === Truth.Yes) lacking--;
        if (truth !== Truth.Maybe) continue;
        maybes++;
        open?.push(part);
      }
    }
    this.lacking = lacking;
    return lacking <= 0 ? Truth.Yes : lacking > maybes ? Truth.No : Truth.Maybe;
  }
}
