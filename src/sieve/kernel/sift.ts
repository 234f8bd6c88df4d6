// Kernel: takes one block of a batch from its bytes to its answers.
import { MAX_INT, NONE } from '../../common/int-list.js';
import { HIT } from '../../plan/costs.js';
import { trace } from '../../probe/probe.js';
import { HITS, Hit } from '../../scan/memory.js';
import { packStates } from '../../scan/packed.js';
import { fillRows } from '../../scan/rows.js';
import { firstRun, nextRun, Run } from '../../scan/runs.js';
import { scan } from '../../scan/scan.js';
import { f64, i32 } from '../../wasm/machine.js';
import { Cost, Doc, Job, Plan, RUN_HIT } from '../memory.js';
import { endBatch, startBatch } from './batch.js';
import { advance, watchBlock } from './companions.js';
import { endDocument } from './documents.js';
import { fetchRecords, moveTo, passOn } from './hits.js';

/** What `sift` returns when the batch is done. */
export const DONE = -1;

/** Takes the text in `(from, to]`, or less, or passes over more. Returns where the next block starts. */
function sift(from: number, to: number): number {
  i32[Job.From] = from;
  i32[Job.To] = to;
  // A document that is settled at its start needs no scan.
  if (i32[Doc.Index] === NONE && (i32[Job.FavoursEngines] || i32[Plan.SeesAll]) && from < to)
    moveTo(from + 1);
  let reached = i32[Doc.SkipTo];
  if (!i32[Plan.Scans]) reached = Math.max(reached, to);
  else if (reached < i32[Doc.End] || reached <= from) {
    if (from < to) siftHits(from);
    reached = i32[Job.To];
  }
  // A document's needs must not be met by the hits of a later block.
  if (i32[Doc.End] <= reached) endDocument();
  // A document is started while its start is at hand. Empty ones may follow the last byte.
  if (i32[Plan.SeesAll] && i32[Doc.Index] === NONE)
    moveTo(reached === i32[Job.Last] ? MAX_INT : Math.min(reached, i32[Job.To]) + 1);
  const hasMore =
    i32[Doc.Index] !== NONE ||
    (i32[Doc.NextIndex] < i32[Job.Count] && (i32[Plan.SeesAll] || reached < i32[Job.Last]));
  if (hasMore) return Math.min(reached, i32[Job.Last]);
  endBatch();
  return DONE;
}

/** Passes on the hits of literals and of runs, in the order of the text. */
function siftHits(from: number): void {
  let end = scan(i32[Plan.Letters], i32[Plan.Shapes], from, i32[Job.To]);
  if (i32[Plan.IsLarge]) fetchRecords(HITS, end);
  if (i32[Plan.Companions]) end = watchBlock(end);
  const runs = i32[Plan.Runs];
  let passed = HITS;
  for (let run = runs ? firstRun(runs, from, i32[Job.To]) : 0; run; ) {
    const position = i32[run + Run.End];
    const first = passed;
    while (passed < end && i32[passed + Hit.Position] <= position) passed += Hit.Size;
    if (passed > first) passOn(first, passed);
    i32[RUN_HIT + Hit.Output] = i32[run + Run.Output];
    i32[RUN_HIT + Hit.Position] = position;
    f64[Cost.Work] += HIT;
    const isWanted = passOn(RUN_HIT, RUN_HIT + Hit.Size) || position <= i32[Doc.Start];
    const origin = isWanted && i32[Doc.Index] !== NONE ? i32[Doc.Start] : i32[Doc.End];
    run = nextRun(
      runs,
      Math.max(position + 1, Math.min(origin, i32[Job.To]) + i32[run + Run.Length]),
      i32[Job.To],
    );
  }
  if (passed < end) passOn(passed, end);
  if (i32[Plan.Companions]) {
    if (i32[Doc.End] <= i32[Job.To]) endDocument();
    advance(MAX_INT);
  }
}

export const ENTRIES = { startBatch, sift, trace, fillRows, packStates };
