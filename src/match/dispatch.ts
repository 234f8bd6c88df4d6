import { NONE } from '../automaton/automaton.js';
import type { SetPlan } from '../plan/plan.js';
import type { Trigger } from '../plan/triggers.js';
import type { Companions } from './companions.js';

/** An entry is [pattern, index in `triggers`, companion handle or NONE]. */
export const TRIGGER = 1;
export const COMPANION = 2;
export const ENTRY_WORDS = 3;

/** Leads from a literal to its triggers: those of literal n lie from `starts[n]` to `starts[n + 1]`. */
export interface Dispatch {
  readonly starts: Int32Array;
  readonly entries: Int32Array;
  readonly triggers: readonly Trigger[];
}

export function buildDispatch({ patterns, literalIds }: SetPlan, companions: Companions): Dispatch {
  const triggers = patterns.flatMap((pattern) => pattern.triggers);
  const ids = triggers.flatMap(({ literals }) => literals.map((literal) => literalIds.get(literal) ?? NONE));
  const starts = new Int32Array(literalIds.size + 1);
  for (const id of ids) starts[id + 1] += ENTRY_WORDS;
  for (let id = 1; id < starts.length; id++) starts[id] += starts[id - 1];
  const entries = new Int32Array(ENTRY_WORDS * ids.length);
  const free = starts.slice();
  let trigger = 0;
  let use = 0;
  patterns.forEach((plan, pattern) => {
    for (const { literals, companion } of plan.triggers) {
      const handle = companion ? companions.add(companion) : NONE;
      for (const end = use + literals.length; use < end; use++) {
        const at = free[ids[use]];
        free[ids[use]] += ENTRY_WORDS;
        entries[at] = pattern;
        entries[at + TRIGGER] = trigger;
        entries[at + COMPANION] = handle;
      }
      trigger++;
    }
  });
  return { starts, entries, triggers };
}
