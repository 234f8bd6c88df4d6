// Kernel: looks for the unfiltered patterns in a short document with the probe, for as long as that is cheaper than calling RE2.
import { ENGINE_BYTE, ENGINE_CALL, PROBE_STEP, PROBED_HIT } from '../../plan/costs.js';
import { Probe, SLOTS, Verdict } from '../../probe/memory.js';
import { trace } from '../../probe/probe.js';
import { Scan } from '../../scan/memory.js';
import { isContinuation } from '../../text/utf8.js';
import { i32, u8 } from '../../wasm/machine.js';
import { Doc, Goal, Job, Plan } from '../memory.js';
import { matched } from './found.js';
import { compileSearch, onDocument, tallyHits } from './host.js';

/** `Plan.Unfiltered` has these, and then [pattern, its program or 0] for each. */
export const enum Searches {
  /** What the probes have cost beyond the engines, and the calls that those take for a document. */
  Debt,
  Calls,
  Count,
  Size,
}

const MAX_BYTES = 1024;

/** A call for unfiltered patterns is also timed, and gives a list. */
const CALL = 2 * ENGINE_CALL;

/** Past this debt the engines run, and each document pays off a share of what they cost. */
const MAX_DEBT = 100 * CALL;
const REPAID_SHIFT = 5;

/** For a document that the probe has just been shown. Returns false if it is left to the engines. */
export function searchUnfiltered(): boolean {
  const searches = i32[Plan.Unfiltered];
  const length = i32[Doc.End] - i32[Doc.Start];
  if (length > MAX_BYTES || i32[Job.Goal] === Goal.Candidates) return false;
  const engineCost = Math.min(i32[searches + Searches.Calls], MAX_BYTES) * (CALL + ENGINE_BYTE * length);
  if (i32[searches + Searches.Debt] > MAX_DEBT) {
    i32[searches + Searches.Debt] -= engineCost >> REPAID_SHIFT;
    return false;
  }
  let work = 0;
  const first = searches + Searches.Size;
  for (
    let search = first;
    search < first + 2 * i32[searches + Searches.Count] && i32[search] < i32[Doc.Limit];
    search += 2
  )
    work = Math.min(work + settleByProbe(search, length), 1 << 30);
  i32[searches + Searches.Debt] = Math.max(0, i32[searches + Searches.Debt] + work - engineCost);
  return true;
}

/** Returns what it has cost. @inline */
function settleByProbe(search: number, length: number): number {
  const pattern = i32[search];
  if (!i32[search + 1]) i32[search + 1] = compileSearch(pattern);
  const start = i32[Scan.Origin] + i32[Doc.Start];
  const verdict = trace(i32[search + 1], 0, start, start + length);
  const found = i32[SLOTS];
  const work = PROBED_HIT + PROBE_STEP * i32[Probe.Steps] + found - start;
  if (i32[Job.Tallies]) tallyHits(pattern, 0, work);
  if (verdict === Verdict.No) return work;
  // Versions of re2 differ on whether `\B` can match inside a character.
  const isSure = verdict === Verdict.Yes && !(found < start + length && isContinuation(u8[found]));
  if (isSure && i32[Job.Goal] !== Goal.Where) matched(pattern);
  else onDocument(pattern);
  return isSure ? work : work + ENGINE_CALL + ENGINE_BYTE * length;
}
