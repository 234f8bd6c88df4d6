// Kernel: goes from one document of a batch to the next. One without a hit costs nothing, unless some pattern must see every one.
import { MAX_INT, NONE } from '../../common/int-list.js';
import { ENGINE_BYTE, ENGINE_CALL } from '../../plan/costs.js';
import { firstSlot, MAX_WHOLE_BYTES } from '../../plan/whole-texts.js';
import { frame } from '../../probe/probe.js';
import { wordFits } from '../../probe/word-check.js';
import { Scan } from '../../scan/memory.js';
import { f64, i32, u8 } from '../../wasm/machine.js';
import { Cost, Doc, ENDS, Goal, Job, Plan, STARTS } from '../memory.js';
import { areMet } from './companions.js';
import { answerDocument, matched } from './found.js';
import { atWord, byDocument, finishDocument, loadDocuments } from './host.js';
import { allowanceOf, DEFERRED } from './status.js';
import { runUnfiltered } from './unfiltered.js';

/** Even on a short document, a pattern may spend on hits what so many calls of the engine would cost. */
const SPARE_CALLS = 17;

/** Starts the next document that reaches `position` or must be seen, unless that starts after the block. Returns whether it has. @inline */
export function startNext(position: number): boolean {
  const seesAll = i32[Plan.SeesAll];
  for (let index = i32[Doc.NextIndex]; index < i32[Job.Count]; index++) {
    if (index >= i32[Job.EndLoaded]) loadDocuments(index);
    const firstLoaded = i32[Job.FirstLoaded];
    let slot = index - firstLoaded;
    if (!seesAll)
      for (const last = i32[Job.EndLoaded] - firstLoaded - 1; slot < last && i32[ENDS + slot] < position; )
        slot++;
    index = firstLoaded + slot;
    const end = i32[ENDS + slot];
    if (end < position && !seesAll) continue;
    const start = i32[STARTS + slot];
    if (start > end) continue;
    if (start > i32[Job.To]) return waitFor(index, start - 1);
    startDocument(index, start, end);
    return true;
  }
  return waitFor(i32[Job.Count], MAX_INT);
}

/** No hit up to `position` lies in a document. */
function waitFor(index: number, position: number): false {
  i32[Doc.NextIndex] = index;
  i32[Doc.End] = position;
  i32[Doc.SkipTo] = position;
  return false;
}

/** @inline */
function startDocument(index: number, start: number, end: number): void {
  i32[Doc.Index] = index;
  i32[Doc.NextIndex] = index + 1;
  i32[Doc.Start] = start;
  i32[Doc.End] = end;
  i32[Doc.Epoch] = i32[Job.FirstEpoch] + index;
  i32[Doc.SkipTo] = i32[Plan.Scans] ? start : end;
  i32[Doc.Limit] = i32[Plan.Patterns];
  i32[Doc.Open] = i32[Plan.Waiting];
  i32[Doc.Allowance] =
    Math.min(
      MAX_INT,
      f64[Cost.Allowance] * ENGINE_BYTE * (end - start + (SPARE_CALLS * ENGINE_CALL) / ENGINE_BYTE),
    ) | 0;
  i32[Doc.FoundStart] = i32[Job.FoundEnd];
  i32[Doc.DeferredEnd] = i32[Plan.Deferred];
  i32[Doc.IsKnown] = 0;
  f64[Cost.Before] = f64[Cost.Work];
  if (i32[Plan.WholeTexts] && end - start <= MAX_WHOLE_BYTES)
    lookUpWholeText(start + i32[Scan.Origin], end + i32[Scan.Origin]);
}

/** Shows the probe the current document. @inline */
export function frameDocument(): void {
  const low = Math.max(i32[Scan.Low], i32[Job.From] - i32[Plan.Reach]);
  const high = i32[Job.To] + Math.min(i32[Scan.High] - i32[Job.To], i32[Plan.Reach]);
  frame(i32[Scan.Origin], i32[Doc.Start], i32[Doc.End], low, high);
}

/** @inline */
export function endDocument(): void {
  if (i32[Doc.Index] === NONE) return;
  if (i32[Doc.DeferredEnd] > i32[Plan.Deferred]) runDeferred();
  if (i32[Plan.Unfiltered]) runUnfiltered();
  const hasMatch = i32[Job.FoundEnd] > i32[Doc.FoundStart];
  if (i32[Job.Goal] === Goal.Where) {
    if (i32[Doc.IsKnown]) finishDocument(NONE);
  } else if (hasMatch && i32[Job.TakesLowest]) finishDocument(i32[--i32[Job.FoundEnd]]);
  else if (hasMatch) answerDocument();
  i32[Doc.Index] = NONE;
}

/** @inline */
export function defer(pattern: number, needs: number): void {
  const end = i32[Doc.DeferredEnd];
  i32[end] = pattern;
  i32[end + 1] = needs;
  i32[Doc.DeferredEnd] = end + 2;
}

function runDeferred(): void {
  for (let at = i32[Plan.Deferred]; at < i32[Doc.DeferredEnd]; at += 2) {
    const pattern = i32[at];
    if (allowanceOf(pattern) === DEFERRED && pattern < i32[Doc.Limit] && areMet(i32[at + 1]))
      byDocument(pattern);
  }
}

function lookUpWholeText(start: number, end: number): void {
  const table = i32[Plan.WholeTexts];
  const slots = i32[Plan.WholeTextSlots];
  for (
    let slot = firstSlot(slots, u8, start, end);
    i32[table + slot] !== NONE;
    slot = (slot + 1) & (slots - 1)
  ) {
    const pattern = i32[table + slot];
    const wordEnd = i32[i32[Plan.WordStarts] + pattern + 1];
    const length = wordEnd - i32[i32[Plan.WordStarts] + pattern];
    if (
      length !== end - start ||
      !wordFits(u8[i32[Plan.WordBits] + pattern], i32[Plan.WordBytes] + wordEnd, length, 0, end, start, end)
    )
      continue;
    if (i32[Job.Goal] === Goal.Where) atWord(pattern);
    else matched(pattern);
  }
}
