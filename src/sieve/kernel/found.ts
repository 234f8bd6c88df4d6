// Kernel: the patterns that match each document, as the user's indices in ascending order.
import { NONE } from '../../common/int-list.js';
import { i32, lowestBit } from '../../wasm/machine.js';
import { ANSWERED, Doc, Goal, Job, KEPT_PAIRS, Plan } from '../memory.js';
import { takeAnswers } from './host.js';

/** Up to so many are sorted by insertion, and more where the bitmap is large. */
const FEW = 6;

export function stopsEarly(): boolean {
  return i32[Job.Goal] === Goal.Any || i32[Job.Goal] === Goal.Lowest;
}

/** A pattern comes at most once in a document. @inline */
export function matched(pattern: number): void {
  if (pattern >= i32[Doc.Limit]) return;
  if (stopsEarly()) {
    i32[Job.FoundEnd] = i32[Doc.FoundStart];
    i32[Doc.Limit] = i32[Job.Goal] === Goal.Any ? 0 : pattern;
    if (i32[Doc.Limit] <= i32[Plan.FirstWaiting]) i32[Doc.SkipTo] = i32[Doc.End];
  }
  i32[i32[Job.FoundEnd]++] = pattern;
}

/** Ends a document in which some pattern has matched. @inline */
export function answerDocument(): void {
  const first = i32[Doc.FoundStart];
  if (i32[Plan.FirstIndices]) toIndices(first);
  const end = i32[Job.FoundEnd];
  if (end - first > FEW + (i32[Plan.SummaryWords] >> 4)) sortByBitmap(first, end);
  else sortByInsertion(first, end);
  const answered = i32[Job.Answered];
  i32[ANSWERED + answered] = i32[Doc.Index];
  i32[ANSWERED + answered + 1] = end;
  i32[Job.Answered] = answered + 2;
  if (end - i32[Plan.Found] >= KEPT_PAIRS) takeAnswers();
}

/** From distinct patterns to the user's indices. */
function toIndices(first: number): void {
  const nextIndices = i32[Plan.NextIndices];
  for (let pair = i32[Job.FoundEnd] - 1; pair >= first; pair--) {
    i32[pair] = i32[i32[Plan.FirstIndices] + i32[pair]];
    if (stopsEarly()) return;
    for (let index = i32[nextIndices + i32[pair]]; index !== NONE; index = i32[nextIndices + index])
      i32[i32[Job.FoundEnd]++] = index;
  }
}

/** @inline */
function sortByInsertion(first: number, end: number): void {
  for (let next = first + 1; next < end; next++) {
    const index = i32[next];
    let at = next;
    for (; at > first && i32[at - 1] > index; at--) i32[at] = i32[at - 1];
    i32[at] = index;
  }
}

function sortByBitmap(first: number, end: number): void {
  const bitmap = i32[Plan.Bitmap];
  const summary = i32[Plan.Summary];
  for (let pair = first; pair < end; pair++) {
    const index = i32[pair];
    i32[bitmap + (index >> 5)] |= 1 << index;
    i32[summary + (index >> 10)] |= 1 << (index >> 5);
  }
  for (let pair = first, group = 0; pair < end; group++) {
    for (let words = i32[summary + group]; words; words &= words - 1) {
      const word = 32 * group + lowestBit(words);
      for (let bits = i32[bitmap + word]; bits; bits &= bits - 1) i32[pair++] = 32 * word + lowestBit(bits);
      i32[bitmap + word] = 0;
    }
    i32[summary + group] = 0;
  }
}
