// Kernel: passes each hit to the patterns that wait for it. A literal may be found across two documents, but all that
// checks a hit stays within the one in which it ends.
import { NONE } from '../../common/int-list.js';
import { Opening } from '../../plan/choose/starts.js';
import { HIT, MAX_HEFT } from '../../plan/costs.js';
import { Entry, EntryBit, Head, HeadBit } from '../../plan/plan.js';
import { probeWork } from '../../probe/cuts.js';
import { Probe, Verdict } from '../../probe/memory.js';
import { check, enclose } from '../../probe/probe.js';
import { wordFits } from '../../probe/word-check.js';
import { Hit, Scan } from '../../scan/memory.js';
import { isBoundary } from '../../text/boundaries.js';
import { isContinuation } from '../../text/utf8.js';
import { f64, i32, u8 } from '../../wasm/machine.js';
import { Cost, Doc, Goal, Job, OPENING_HIT, Plan, RUN_HIT } from '../memory.js';
import { isNear } from './companions.js';
import { defer, endDocument, frameDocument, startNext } from './documents.js';
import { matched } from './found.js';
import { isRefused } from './gate.js';
import { atHit, atWord, compileCut, offerToRival, tallyHits, weigh } from './host.js';
import { allowanceOf, charge, DEFERRED, mark, SETTLED } from './status.js';

/** Literals, settled patterns and words that are looked at: work that no pattern's allowance pays for. */
const VISIT = HIT >> 1;

/** The hit of a watched literal is also noted ahead, and then taken off that list. */
const WATCHED_VISITS = 3;

/** Reads the records of the hits in the words `[first, last)`. With no branch between, those loads wait for the cache side by side. */
export function fetchRecords(first: number, last: number): number {
  const dispatch = i32[Plan.Dispatch];
  let sum = 0;
  for (let hit = first; hit < last; hit += Hit.Size) {
    const record = dispatch + i32[hit + Hit.Output];
    sum ^= i32[dispatch + Math.max(0, i32[record + Head.Shorter])] ^ i32[record + Head.Size];
  }
  return sum;
}

/** Ends the current document, and starts the first that reaches `position`, unless that starts after the block. */
export function moveTo(position: number): void {
  for (;;) {
    endDocument();
    if (!startNext(position)) return;
    const reaches = i32[Doc.End] >= position;
    if (i32[Job.FavoursEngines] && (reaches || i32[Plan.Openings])) offerToRival();
    if (i32[Plan.Openings]) passOnOpening();
    if (reaches) return;
  }
}

function passOnOpening(): void {
  const start = i32[Doc.Start];
  const skipTo = i32[Doc.SkipTo];
  const opening =
    start === i32[Doc.End] ? Opening.Empty : Math.min(u8[start + i32[Scan.Origin]], Opening.BeyondAscii);
  i32[OPENING_HIT + Hit.Output] = i32[i32[Plan.Openings] + opening];
  i32[OPENING_HIT + Hit.Position] = start;
  i32[Doc.SkipTo] = start - 1;
  passOn(OPENING_HIT, OPENING_HIT + Hit.Size);
  i32[Doc.SkipTo] = Math.max(i32[Doc.SkipTo], skipTo);
}

/** Takes the hits in the words `[first, last)`. Returns whether an open pattern waited for the last literal. */
export function passOn(first: number, last: number): boolean {
  const dispatch = i32[Plan.Dispatch];
  let isWanted = false;
  for (let hit = first; hit < last; hit += Hit.Size) {
    const position = i32[hit + Hit.Position];
    if (position > i32[Doc.End]) moveTo(position);
    if (f64[Cost.Work] > f64[Cost.Due] && position > i32[Doc.SkipTo]) weigh(position);
    if (position <= i32[Doc.SkipTo]) continue;
    let visits = 0;
    for (
      let offset = i32[hit + Hit.Output];
      offset !== NONE;
      offset = i32[dispatch + offset + Head.Shorter]
    ) {
      const record = dispatch + offset;
      const bits = i32[record + Head.Bits];
      const spent = i32[Plan.Spent] + i32[record + Head.Slot];
      visits += bits & HeadBit.Watched ? WATCHED_VISITS : 1;
      if (bits & HeadBit.Crowded && i32[spent] === i32[Doc.Epoch]) continue;
      isWanted = false;
      for (let entry = record + Head.Size; entry < dispatch + i32[record + Head.End]; entry += Entry.Size) {
        const pattern = i32[entry + Entry.Pattern];
        // A crowded record must know whether all of its patterns are settled.
        if (!(bits & HeadBit.Crowded) && isRefused(i32[entry + Entry.Bits], position)) continue;
        if (allowanceOf(pattern) < 0) {
          visits += Number((bits & HeadBit.Crowded) !== 0);
          continue;
        }
        if (pattern >= i32[Doc.Limit]) break;
        isWanted = true;
        if (bits & HeadBit.Crowded && isRefused(i32[entry + Entry.Bits], position)) visits++;
        else if (i32[entry + Entry.Bits] & EntryBit.Word) visits += passToWord(entry, position);
        else visits += passToCut(entry, position, Number(hit === RUN_HIT));
      }
      if (bits & HeadBit.Crowded && !isWanted) i32[spent] = i32[Doc.Epoch];
    }
    f64[Cost.Work] += VISIT * visits;
  }
  return isWanted;
}

/** The edges of the current document as addresses. One that is far off is drawn in to the text at hand. */
function startAddress(): number {
  return i32[Scan.Origin] + Math.max(i32[Doc.Start], i32[Scan.Low]);
}

function endAddress(): number {
  return i32[Scan.Origin] + Math.min(i32[Doc.End], i32[Scan.High]);
}

/** These two return the visits that they have made. @inline */
function passToWord(entry: number, position: number): number {
  const pattern = i32[entry + Entry.Pattern];
  const before = i32[entry + Entry.Rest] & 0xffff;
  const after = i32[entry + Entry.Rest] >> 16;
  const cut = i32[Plan.WordBytes] + i32[entry + Entry.Cut];
  if (i32[Job.Tallies]) tallyHits(pattern, 1, HIT);
  if (
    !wordFits(
      i32[entry + Entry.Bits],
      cut,
      before,
      after,
      position + i32[Scan.Origin],
      startAddress(),
      endAddress(),
    )
  )
    return 1;
  let lost = SETTLED;
  if (i32[Job.Goal] === Goal.Where) lost = atWord(pattern);
  else matched(pattern);
  if (lost === 0) return -1;
  charge(pattern, Cost.Work, lost, 0);
  return 0;
}

/** A run has a hit at every byte of a long stretch, so there even a missing boundary is charged to the pattern. @inline */
function passToCut(entry: number, position: number, isRun: number): number {
  const pattern = i32[entry + Entry.Pattern];
  const bits = i32[entry + Entry.Bits];
  const rest = i32[entry + Entry.Rest];
  const canFit =
    !(bits & EntryBit.AtBoundary) ||
    isBoundary(u8, position + i32[Scan.Origin], startAddress(), endAddress());
  let work = HIT;
  if (canFit && bits & EntryBit.Deferred) {
    mark(pattern, DEFERRED);
    defer(pattern, rest);
  } else if (canFit || isRun) {
    if (canFit && (rest === NONE || isNear(rest, position))) work = probeCut(entry, position);
    charge(
      pattern,
      bits & EntryBit.OnRegExp ? Cost.OnRegExp : Cost.Work,
      work,
      (bits >> EntryBit.HeftShift) & MAX_HEFT,
    );
  }
  if (i32[Job.Tallies]) tallyHits(pattern, 1, Math.max(work, HIT));
  return Number(!canFit && !isRun);
}

/** Returns its work as a verifier does. @inline */
function probeCut(entry: number, position: number): number {
  const pattern = i32[entry + Entry.Pattern];
  const cut = i32[entry + Entry.Cut];
  const programs = i32[Plan.Programs] + cut;
  const goal = i32[Job.Goal];
  if (!i32[programs]) compileCut(pattern, cut);
  frameDocument();
  const at = position + i32[Scan.Origin];
  let verdict = goal === Goal.Where ? enclose(programs, at) : check(programs, at);
  if (verdict === Verdict.No) return probeWork();
  // Versions of re2 differ on whether a document that opens inside a character can have a match there.
  if (position === i32[Doc.Start] && position < i32[Doc.End] && isContinuation(u8[at]))
    verdict = Verdict.Maybe;
  // A probe's Yes is proof only for RE2, whose meaning the tree was built to follow.
  const isProof = verdict === Verdict.Yes && !(i32[entry + Entry.Bits] & EntryBit.OnRegExp);
  if (goal === Goal.Where || !(isProof || goal === Goal.Candidates)) {
    i32[Probe.Verdict] = verdict;
    return atHit(pattern, cut, position);
  }
  matched(pattern);
  return SETTLED - probeWork();
}
