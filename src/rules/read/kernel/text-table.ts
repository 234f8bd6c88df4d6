// Kernel: finds the leaves for the words and phrases of queries. With a Map, that took most of the time to compile.
import { NONE } from '../../../common/int-list.js';
import { fill, i32, simd, u16 } from '../../../wasm/machine.js';
import { Cell, newLeaf } from './host.js';
import { Kind, Token } from './tokens.js';

/** Its text follows, two UTF-16 units to a word. */
const enum Entry {
  Leaf,
  Hash,
  Field,
  Length,
  Units,
}

/** The slots are an open hash table, at most half full. An empty one has the entry 0. */
const enum Slot {
  Hash,
  Entry,
  Size,
}

function sizeOf(entry: number): number {
  return Entry.Units + ((i32[entry + Entry.Length] + 1) >> 1);
}

function hashOf(token: number, field: number): number {
  return i32[token + Token.Hash] ^ Math.imul(field - NONE, 0x7a143595);
}

/** The one that is tried for a hash after so many others. */
function slotAt(hash: number, tried: number): number {
  return i32[Cell.Slots] + ((((hash >>> 3) + tried) << 1) & (i32[Cell.SlotWords] - 1));
}

function place(entry: number): void {
  const hash = i32[entry + Entry.Hash];
  let tried = 0;
  while (i32[slotAt(hash, tried) + Slot.Entry] !== 0) tried++;
  i32[slotAt(hash, tried) + Slot.Hash] = hash;
  i32[slotAt(hash, tried) + Slot.Entry] = entry;
}

/** Fills so many words of slots anew. */
export function rehash(words: number): void {
  i32[Cell.SlotWords] = words;
  fill(i32[Cell.Slots], words, 0);
  for (let entry = Cell.Size; entry < i32[Cell.End]; entry += sizeOf(entry)) place(entry);
}

/**
 * Reads what the texts among the tokens up to `end` are likely to need, with no branch between, so that they wait for
 * the cache side by side. It lists their slots, and then their entries, where no code is written yet.
 */
export function fetch(end: number): void {
  const first = i32[Cell.Code];
  let last = first;
  for (let token = i32[Cell.Tokens]; token < end; token += Token.Size) {
    i32[last] = slotAt(hashOf(token, NONE), 0);
    last += Number(i32[token + Token.Kind] >= Kind.Phrase);
  }
  for (let at = first; at < last; at++) i32[at] = i32[i32[at] + Slot.Entry];
  let all = 0;
  for (let at = first; at < last; at++) all ^= i32[i32[at]] ^ i32[i32[at] + Entry.Units + 3];
  i32[Cell.Fetched] = all;
}

/** `text` is an index of `u16`. */
function add(text: number, length: number, field: number, hash: number, leaf: number): number {
  const entry = i32[Cell.End];
  i32[entry + Entry.Leaf] = leaf;
  i32[entry + Entry.Hash] = hash;
  i32[entry + Entry.Field] = field;
  i32[entry + Entry.Length] = length;
  for (let at = 0; at < length; at++) u16[2 * (entry + Entry.Units) + at] = u16[text + at];
  i32[Cell.End] = entry + sizeOf(entry);
  i32[Cell.Count]++;
  place(entry);
  if (2 * Slot.Size * i32[Cell.Count] > i32[Cell.SlotWords]) rehash(2 * i32[Cell.SlotWords]);
  return leaf;
}

/** Whether so many units from two indices of `u16` on are equal. Most words take one step, whatever their length. @inline */
function areSame(a: number, b: number, length: number): boolean {
  if (simd.available) {
    for (let at = 0; at < length; at += 8) {
      const equal = simd.signs(simd.equal8(simd.load16(2 * (a + at)), simd.load16(2 * (b + at))));
      if ((equal ^ 0xffff) & ((1 << (2 * Math.min(8, length - at))) - 1)) return false;
    }
  } else for (let at = 0; at < length; at++) if (u16[a + at] !== u16[b + at]) return false;
  return true;
}

/** For a word or a phrase. @inline */
export function leafOfText(token: number, field: number, query: number): number {
  const start = i32[token + Token.Start] + Number(i32[token + Token.Kind] === Kind.Phrase);
  const text = 2 * i32[Cell.Units] + start;
  const length = i32[token + Token.TextEnd] - start;
  const hash = hashOf(token, field);
  for (let tried = 0; ; tried++) {
    const slot = slotAt(hash, tried);
    const entry = i32[slot + Slot.Entry];
    if (entry === 0) return add(text, length, field, hash, newLeaf(token, field, query));
    if (i32[slot + Slot.Hash] !== hash) continue;
    if (i32[entry + Entry.Field] !== field || i32[entry + Entry.Length] !== length) continue;
    if (areSame(2 * (entry + Entry.Units), text, length)) return i32[entry + Entry.Leaf];
  }
}
