import type { Run } from '../analysis/runs.js';
import { NONE } from '../automaton/automaton.js';
import { IntList } from '../common/int-list.js';
import type { SetPlan } from '../plan/plan.js';
import type { Trigger } from '../plan/triggers.js';
import type { Companions } from './companions.js';

/** The words of a literal's row. All that a hit needs to know of its literal is in one cache line. */
export const enum Row {
  /** As in the automaton. */
  Shorter,
  /** Its entries. */
  Start,
  End,
  /** The latest epoch in which all of its patterns were settled. The sieve writes it. */
  Spent,
  Size,
}

/** The words of an entry: one use of a literal by a trigger. A literal's entries ascend by pattern. */
export const enum Entry {
  Pattern,
  /** Into `triggers`. */
  Trigger,
  /** A handle of `Companions`, or NONE. */
  Companion,
  Size,
}

/** Leads from a literal to its triggers. The runs count as further literals, after the automaton's. */
export interface Dispatch {
  readonly rows: Int32Array;
  readonly entries: Int32Array;
  readonly triggers: readonly Trigger[];
  readonly runs: readonly Run[];
}

export function buildDispatch(
  { patterns, literalIds, automaton }: SetPlan,
  companions: Companions,
): Dispatch {
  const triggers: Trigger[] = [];
  const runs: Run[] = [];
  const uses = new IntList();
  const runId = (run: Run): number => {
    const known = runs.findIndex(({ bytes, length }) => bytes === run.bytes && length === run.length);
    return literalIds.size + (known < 0 ? runs.push(run) - 1 : known);
  };
  patterns.forEach((plan, pattern) => {
    for (const trigger of plan.triggers) {
      const companion = trigger.companion ? companions.add(trigger.companion) : NONE;
      const ids = trigger.run
        ? [runId(trigger.run)]
        : trigger.literals.map((text) => literalIds.get(text) ?? NONE);
      for (const id of ids) for (const word of [pattern, triggers.length, companion, id]) uses.push(word);
      triggers.push(trigger);
    }
  });
  return { ...groupByLiteral(uses, literalIds.size + runs.length, automaton.shorter), triggers, runs };
}

/** A counting sort of `uses`, which are entries with their literal after each. */
function groupByLiteral(
  uses: IntList,
  literals: number,
  shorter: Int32Array,
): Pick<Dispatch, 'rows' | 'entries'> {
  const { values, length } = uses;
  const rows = new Int32Array(Row.Size * literals);
  for (let at = Entry.Size; at < length; at += Entry.Size + 1)
    rows[Row.Size * values[at] + Row.End] += Entry.Size;
  let words = 0;
  for (let id = 0; id < literals; id++) {
    const row = Row.Size * id;
    rows[row + Row.Shorter] = shorter[id] ?? NONE;
    rows[row + Row.Start] = words;
    words += rows[row + Row.End];
    rows[row + Row.End] = rows[row + Row.Start];
  }
  const entries = new Int32Array(words);
  for (let at = 0; at < length; at += Entry.Size + 1) {
    const end = Row.Size * values[at + Entry.Size] + Row.End;
    for (let word = 0; word < Entry.Size; word++) entries[rows[end]++] = values[at + word];
  }
  return { rows, entries };
}
