// Kernel: which patterns are settled in the current document, and what the hits of the others have cost there.
import { f64, i32 } from '../../wasm/machine.js';
import { Cost, Doc, Plan, Status } from '../memory.js';
import { stopsEarly } from './found.js';
import { byDocument, keepPace } from './host.js';

/** The pattern needs no more hits in this document. */
export const SETTLED = -1;

/** It is yet to be looked at when the document ends. */
export const DEFERRED = -2;

export function rowOf(pattern: number): number {
  return i32[Plan.Statuses] + Status.Size * pattern;
}

/** What its hits may still cost, or one of the two above. */
export function allowanceOf(pattern: number): number {
  const row = rowOf(pattern);
  return i32[row + Status.Epoch] === i32[Doc.Epoch] ? i32[row + Status.Allowance] : i32[Doc.Allowance];
}

export function mark(pattern: number, allowance: number): void {
  const row = rowOf(pattern);
  i32[row + Status.Epoch] = i32[Doc.Epoch];
  i32[row + Status.Allowance] = allowance;
}

/** @inline */
export function settle(pattern: number): void {
  mark(pattern, SETTLED);
  if (--i32[Doc.Open] === 0) i32[Doc.SkipTo] = i32[Doc.End];
}

/**
 * Takes the work of a hit, or SETTLED less that work, into one of the two accounts of `Cost`. A pattern whose
 * hits have cost a fair part of one engine run gets that run instead, which its `heft` makes dearer. @inline
 */
export function charge(pattern: number, account: Cost, work: number, heft: number): void {
  if (work > SETTLED) {
    const left = allowanceOf(pattern) - (work >> heft);
    f64[account] += work;
    if (left >= 0) return void mark(pattern, left);
    byDocument(pattern);
  } else {
    f64[account] += SETTLED - work;
    f64[Cost.Settling] += SETTLED - work;
  }
  settle(pattern);
  if (stopsEarly() && f64[Cost.Work] - f64[Cost.Before] > f64[Cost.HeadStart]) keepPace();
}
