// Reads back from a flat plan what the scan waits for on each pattern's behalf.
import { NONE } from '../common/int-list.js';
import { textAt } from '../common/text-list.js';
import { Entry, EntryBit, Head, Near, type SetPlan } from '../plan/plan.js';
import type { PatternReport } from './report.js';

export type Waits = Pick<PatternReport, 'requires' | 'shapes' | 'runs'>;

interface Gathered {
  readonly cuts: Map<number, { own: string[]; clauses: string[][] }>;
  readonly shapes: string[];
  readonly runs: number[];
}

/** By distinct pattern, for those that wait for anything but a document's start. */
export function waitsOf({ dispatch, companions, spelling, runs, openings }: SetPlan): Map<number, Waits> {
  const [letters, shapes] = spelling.map(({ texts, examples }) =>
    Array.from(examples, (use) => textAt(texts, use)),
  );
  const clauseAt = (at: number): string[] =>
    Array.from(companions.subarray(at + 1, at + 1 + companions[at]), (slot) => letters[slot]);

  /** The clauses for a trigger whose own literals will be gathered in `own`. */
  function clausesFor(entry: number, own: string[]): string[][] {
    const [bits, rest] = [dispatch[entry + Entry.Bits], dispatch[entry + Entry.Rest]];
    if (bits & EntryBit.Word || rest === NONE) return [own];
    if (!(bits & EntryBit.Deferred))
      return companions[rest + Near.Forward]
        ? [own, clauseAt(rest + Near.Count)]
        : [clauseAt(rest + Near.Count), own];
    const clauses = [own];
    for (let left = companions[rest], at = rest + 1; left > 0; left--, at += 1 + companions[at])
      clauses.push(clauseAt(at));
    return clauses;
  }

  const found = new Map<number, Gathered>();
  const end = openings[0] ?? dispatch.length;
  for (let record = 0, slot = 0; record < end; record = dispatch[record + Head.End], slot++) {
    for (let entry = record + Head.Size; entry < dispatch[record + Head.End]; entry += Entry.Size) {
      const [pattern, cut] = [dispatch[entry + Entry.Pattern], dispatch[entry + Entry.Cut]];
      const waits: Gathered = found.get(pattern) ?? { cuts: new Map(), shapes: [], runs: [] };
      found.set(pattern, waits);
      if (slot >= letters.length + shapes.length)
        waits.runs.push(runs[slot - letters.length - shapes.length].length);
      else if (slot >= letters.length) waits.shapes.push(shapes[slot - letters.length]);
      else if (waits.cuts.has(cut)) waits.cuts.get(cut)?.own.push(letters[slot]);
      else {
        const own = [letters[slot]];
        waits.cuts.set(cut, { own, clauses: clausesFor(entry, own) });
      }
    }
  }
  const distinct = (clauses: string[][]): string[][] => [
    ...new Map(clauses.map((clause) => [clause.toSorted().join('\n'), clause])).values(),
  ];
  return new Map(
    Array.from(found, ([pattern, { cuts, shapes, runs }]) => {
      const requires = [...cuts].sort(([a], [b]) => a - b).map(([, { clauses }]) => distinct(clauses));
      return [pattern, { requires, shapes: [...new Set(shapes)], runs }];
    }),
  );
}
