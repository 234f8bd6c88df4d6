// Junctions of many leaves, such as a list of words. A leaf that matches reports to them, so that they need not ask each.
import { Before, partsAt, type Rules, Term } from './code.js';

/** A junction with more parts has a ballot. */
export const MAX_ASKED = 16;

export class Ballot {
  /** The parts that do not report: junctions and deferred leaves. */
  readonly others: number[] = [];
  /** How many of those that do are negated, and so hold until they report. */
  negated = 0;
  /** The parts whose leaves have matched in the document of that `epoch`. */
  reports: number[] = [];
  epoch = 0;
}

export class Ballots {
  private readonly byJunction = new Map<number, Ballot>();
  private readonly byLeaf: ({ readonly ballot: Ballot; readonly part: number }[] | undefined)[] = [];

  constructor({ code, leafFields }: Rules, deferred: Uint8Array) {
    for (let at = code.length - 1; at >= 0; at -= code[at] & Term.Junction ? Before.LastPart : 1) {
      if (!(code[at] & Term.Junction) || code[at - Before.Count] <= MAX_ASKED) continue;
      if (this.byJunction.size === 0) this.byLeaf = Array.from(leafFields, () => undefined);
      const ballot = new Ballot();
      this.byJunction.set(at, ballot);
      for (const part of partsAt(code, at)) {
        const leaf = code[part] >> Term.Shift;
        if (code[part] & Term.Junction || deferred[leaf]) ballot.others.push(part);
        else {
          ballot.negated += code[part] & Term.Negated;
          if (!this.byLeaf[leaf]?.push({ ballot, part })) this.byLeaf[leaf] = [{ ballot, part }];
        }
      }
    }
  }

  /** A leaf comes at most once in an epoch. */
  report(leaf: number, epoch: number): void {
    const uses = this.byLeaf.length > 0 ? this.byLeaf[leaf] : undefined;
    if (uses) for (const { ballot, part } of uses) Ballots.current(ballot, epoch).reports.push(part);
  }

  at(junction: number, epoch: number): Ballot {
    return Ballots.current(this.byJunction.get(junction) as Ballot, epoch);
  }

  private static current(ballot: Ballot, epoch: number): Ballot {
    if (ballot.epoch !== epoch && ballot.reports.length > 0) ballot.reports = [];
    ballot.epoch = epoch;
    return ballot;
  }
}
