// Kernel: follows the hits of watched literals through a batch, to say if one is near the current hit, or in its document.
import { MAX_INT, NONE } from '../../common/int-list.js';
import { Head, HeadBit, Near } from '../../plan/plan.js';
import { HITS, Hit, Scan } from '../../scan/memory.js';
import { i32, lowestBit, simd, u8 } from '../../wasm/machine.js';
import { AHEAD, AHEAD_END, Doc, Job, Plan } from '../memory.js';

const NEWLINE = 0x0a;

/** A probe crosses this many bytes sooner than their line is found. */
const CLOSE = 64;

/** More than the literals that can end at one position take of AHEAD. */
const SPARE_WORDS = 3 * 64;

/** The part of AHEAD that has not been passed. Positions must not go back within a batch. */
let ahead = AHEAD;
let aheadEnd = AHEAD;

/** The line around the latest position that needed it, within its document and the text at hand. A start of NONE is not yet known. */
let lineStart = NONE;
let lineEnd = NONE;

/** Notes the block's hits, up to the word `hitsEnd`. If there is no room for all, the block ends early. Returns the end of its hits. */
export function watchBlock(hitsEnd: number): number {
  const dispatch = i32[Plan.Dispatch];
  let end = AHEAD;
  let hit = HITS;
  for (; hit < hitsEnd; hit += Hit.Size) {
    const position = i32[hit + Hit.Position];
    if (end > AHEAD_END - SPARE_WORDS && position > i32[hit - Hit.Size + Hit.Position]) {
      i32[Job.To] = position - 1;
      break;
    }
    for (
      let record = i32[hit + Hit.Output];
      record !== NONE;
      record = i32[dispatch + record + Head.Shorter]
    ) {
      const bits = i32[dispatch + record + Head.Bits];
      if (!(bits & HeadBit.EndsWatched)) break;
      i32[end] = i32[dispatch + record + Head.Slot];
      i32[end + 1] = position;
      end += 3 * (bits & HeadBit.Watched);
    }
  }
  for (let at = end - 3; at >= AHEAD; at -= 3) {
    const next = i32[Plan.Next] + i32[at];
    i32[at + 2] = i32[next];
    i32[next] = i32[at + 1];
  }
  ahead = AHEAD;
  aheadEnd = end;
  lineEnd = NONE;
  return hit;
}

/** Passes the watched hits up to `position`. A slot's next hit is 0 if the block has no more. @inline */
export function advance(position: number): void {
  let at = ahead;
  for (; at < aheadEnd && i32[at + 1] <= position; at += 3) {
    i32[i32[Plan.Next] + i32[at]] = i32[at + 2];
    i32[i32[Plan.Latest] + i32[at]] = i32[Job.CompanionOrigin] + i32[at + 1];
  }
  ahead = at;
}

/** False only if no literal of the companion is in reach of `position`. */
export function isNear(offset: number, position: number): boolean {
  const companion = i32[Plan.Companions] + offset;
  if (i32[companion + Near.IsReserve] && i32[Job.LacksReserves]) return true;
  advance(position);
  const anyLine = !i32[companion + Near.SameLine];
  const distance = i32[companion + Near.Distance];
  if (i32[companion + Near.Forward]) {
    const nearest = nextOf(companion + Near.Count);
    if (nearest > i32[Doc.End] || nearest - position > distance) return false;
    return anyLine || nearest - position < CLOSE || nearest <= endOfLine(position);
  }
  const nearest = latestOf(companion + Near.Count);
  if (nearest <= i32[Doc.Start] || position - nearest > distance) return false;
  return anyLine || position - nearest < CLOSE || nearest > startOfLine(position);
}

/** At the document's end: false only if it lacks every literal of one of these needs. */
export function areMet(offset: number): boolean {
  advance(i32[Doc.End]);
  const needs = i32[Plan.Companions] + offset;
  for (let left = i32[needs], list = needs + 1; left > 0; left--, list += 1 + i32[list])
    if (latestOf(list) <= i32[Doc.Start]) return false;
  return true;
}

/** These two take a count and so many slots. @inline */
function nextOf(list: number): number {
  let nearest = Math.min(MAX_INT - 1, i32[Job.To]) + 1;
  for (let at = list + i32[list]; at > list; at--) {
    const next = i32[i32[Plan.Next] + i32[at]];
    nearest = Math.min(nearest, next === 0 ? MAX_INT : next);
  }
  return nearest;
}

/** @inline */
function latestOf(list: number): number {
  let latest = 0;
  for (let at = list + i32[list]; at > list; at--) latest = Math.max(latest, i32[i32[Plan.Latest] + i32[at]]);
  return latest - i32[Job.CompanionOrigin];
}

function endOfLine(position: number): number {
  if (position <= lineEnd) return lineEnd;
  const origin = i32[Scan.Origin];
  const end = origin + Math.min(i32[Doc.End], i32[Scan.High]);
  let at = origin + position;
  if (simd.available) {
    let found = 0;
    for (; !found && at < end; at += found ? lowestBit(found) : 16) found = newlinesAt(at);
  } else while (at < end && u8[at] !== NEWLINE) at++;
  lineStart = NONE;
  lineEnd = Math.min(at, end) - origin;
  return lineEnd;
}

function startOfLine(position: number): number {
  endOfLine(position);
  if (lineStart !== NONE) return lineStart;
  const origin = i32[Scan.Origin];
  const start = origin + Math.max(i32[Doc.Start], i32[Scan.Low]);
  let at = origin + position;
  if (simd.available) {
    let found = 0;
    for (; !found && at > start; at -= found ? Math.clz32(found) - 16 : 16) found = newlinesAt(at - 16);
  } else while (at > start && u8[at - 1] !== NEWLINE) at--;
  lineStart = at > start ? at - origin : 0;
  return lineStart;
}

function newlinesAt(address: number): number {
  return simd.signs(simd.equal8(simd.load16(address), simd.splat8(NEWLINE)));
}
