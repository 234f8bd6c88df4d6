// Kernel: finds the literals of a plan's automata in one block of text.
import { i32 } from '../wasm/machine.js';
import { walkPlainly } from './compact.js';
import { Gear, Gears, noteChunk, worthConfirming } from './gears.js';
import { CLASSES, HITS, Hit, MAX_CHUNK, OTHER_HITS, Scan, Table } from './memory.js';
import { copyWords } from './rows.js';
import { confirm, EACH, FOURTH, ODD, SECOND, skipByGrams, skipByPicks, skipByTails } from './skip.js';
import { IN_ROWS, PACKED, PARTLY_PACKED, walk } from './walk.js';

/** Lists in HITS those that end at a position in `(from, to]`, and returns the list's end. A scanner of 0 is none. */
export function scan(letters: number, shapes: number, from: number, to: number): number {
  const end = letters ? scanWith(letters, from, to, HITS) : HITS;
  return shapes ? merge(end, scanWith(shapes, from, to, OTHER_HITS)) : end;
}

/** It goes backward, so that it needs no third list. */
function merge(end: number, othersEnd: number): number {
  let mine = end - Hit.Size;
  let theirs = othersEnd - Hit.Size;
  const merged = end + othersEnd - OTHER_HITS;
  for (let out = merged - Hit.Size; theirs >= OTHER_HITS; out -= Hit.Size) {
    const isMine = Number(mine >= HITS) & Number(i32[mine + Hit.Position] > i32[theirs + Hit.Position]);
    const next = isMine ? mine : theirs;
    i32[out + Hit.Output] = i32[next + Hit.Output];
    i32[out + Hit.Position] = i32[next + Hit.Position];
    mine -= Hit.Size * isMine;
    theirs -= Hit.Size * (isMine ^ 1);
  }
  return merged;
}

function scanWith(scanner: number, from: number, to: number, list: number): number {
  const start = from + i32[Scan.Origin];
  const end = to + i32[Scan.Origin];
  i32[scanner + Table.Scanned] += to - from;
  if (!i32[scanner + Table.Root]) return walkPlainly(scanner, start, end, list);
  if (i32[Scan.ClassesOf] !== scanner) {
    copyWords(CLASSES >> 2, i32[scanner + Table.Classes] >> 2, 256 >> 2);
    i32[Scan.ClassesOf] = scanner;
  }
  if (i32[scanner + Table.Filled] < i32[scanner + Table.States])
    return walk(scanner, PARTLY_PACKED, start, end, list);
  if (i32[scanner + Table.Placed]) return walk(scanner, PACKED, start, end, list);
  if (!i32[scanner + Table.Grams] || i32[Scan.WalksAll]) return walk(scanner, IN_ROWS, start, end, list);
  let out = list;
  for (let at = start; at < end; at += MAX_CHUNK)
    out = scanChunk(scanner, at, Math.min(end, at + MAX_CHUNK), out);
  return out;
}

/** @inline */
function scanChunk(scanner: number, from: number, to: number, list: number): number {
  const listed = i32[scanner + Table.Nibbles]
    ? skip(scanner, true, from, to)
    : skip(scanner, false, from, to);
  noteChunk(scanner + Table.Gears, to - from, Math.max(0, listed));
  if (listed === ODD || !worthConfirming(scanner + Table.Gears, listed, to - from))
    return walk(scanner, IN_ROWS, from, to, list);
  i32[scanner + Table.Skipped] += to - from;
  return listed === 0 ? list : confirm(scanner, listed, list);
}

/** @inline */
function skip(scanner: number, hasShort: boolean, from: number, to: number): number {
  switch (i32[scanner + Table.Gears + Gears.Current]) {
    case Gear.EachGram:
      return skipByGrams(scanner, EACH, hasShort, from, to);
    case Gear.SecondGram:
      return skipByGrams(scanner, SECOND, hasShort, from, to);
    case Gear.FourthGram:
      return skipByGrams(scanner, FOURTH, hasShort, from, to);
    case Gear.Tails:
      return skipByTails(scanner, from, to);
    case Gear.Picks:
      return skipByPicks(scanner, from, to);
    default:
      return ODD;
  }
}
