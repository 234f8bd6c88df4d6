// Kernel: finds the leaves for the words and phrases of queries. With a Map, that took most of the time to compile.
import { NONE } from '../../../common/int-list.js';
import { fill, i32, u16 } from '../../../wasm/machine.js';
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

/** Reads what the tokens up to `end` are likely to need, with no branch between, so that they wait for the cache side by side. */
export function fetch(end: number): void {
  let all = 0;
  for (let token = i32[Cell.Tokens]; token < end; token += Token.Size)
    all ^= i32[slotAt(hashOf(token, NONE), 0)];
  for (let token = i32[Cell.Tokens]; token < end; token += Token.Size) {
    const entry = i32[slotAt(hashOf(token, NONE), 0) + Slot.Entry];
    all ^= i32[entry] ^ i32[entry + Entry.Units + 3];
  }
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
    let same = 0;
    while (same < length && u16[2 * (entry + Entry.Units) + same] === u16[text + same]) same++;
    if (same === length) return i32[entry + Entry.Leaf];
  }
}
