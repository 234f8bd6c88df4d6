// Kernel: grows the automaton breadth first. A state stands for a stretch of the literals, which is sorted
// by one more character when its turn comes, so no trie is held beside the result.
import { NONE } from '../common/int-list.js';
import { CONSTANT_BYTES, i32, u8, u16 } from '../wasm/machine.js';
import { edgeOf, ROOT } from './automaton.js';

/** Words. Each array is given by the index of its first item. */
export const enum Work {
  /** The literals, as in a `TextList`. By code point, the number of its letter. By letter, a `Letter`, and their encodings. */
  Units = 256,
  Ends,
  LetterOf,
  Letters,
  Encodings,
  /** For each literal in turn: its letters, and then its index as a negative number. */
  Chars,
  /**
   * The *items* that states stand for: first the literals, each as the word of its next letter, and then *ways*, each as
   * the word of a `Way`. A key is an item's next letter or class.
   */
  Items,
  Keys,
  Ways,
  /** A bit for each state that has an output. Few of the fallbacks do, and this stays in the cache. */
  HasOutput,
  /** For sorting: by key a count, the distinct keys, and a copy of the items and their keys. */
  Counts,
  Distinct,
  Copy,
  /** By state: [from, to] of its items. */
  Stretches,
  /** As in `Automaton` and `Built`. */
  Outputs,
  Fallbacks,
  FirstEdges,
  Labels,
  Targets,
  OutputOf,
  Shorter,
  /** Numbers so far. `Chars` and `Ways` go on at these words. */
  Literals,
  ItemCount,
  CharsEnd,
  WaysEnd,
  States,
  Expanded,
  Edges,
  OutputCount,
  Longest,
}

/** So many states have their data fetched together, with so many items of each. */
const FETCHED = 128;
const FETCHED_ITEMS = 64;

/** The words of a cache line. Fetching reads so far past the last target. */
export const LINE_WORDS = 16;

/** Words: what is about to be fetched. */
const FETCH_LIST = (CONSTANT_BYTES >> 2) + 64;

export const WORK_WORDS = FETCH_LIST + FETCHED * FETCHED_ITEMS;

export const enum Letter {
  /** Its encodings, each as its classes from the lowest byte on, and the length of the longest. */
  First,
  End,
  Longest,
  Size,
}

/** One spelling of the letter that leads to some literals. All lead to one state, so case costs no cross product. */
export const enum Way {
  /** The classes that are left of it. */
  Rest,
  /** The word of the first way to those literals, which has the rest. */
  Leader,
  From,
  To,
  State,
  Size,
}

/** Up to this many items are sorted by insertion, and so are this many distinct keys, which puts the commonest first. */
const FEW = 12;
const MOST_ORDERED = 256;

/** Writes the literals from `first` up to `end` to `Chars`. */
function spellOut(first: number, end: number): void {
  const units = i32[Work.Units];
  let out = i32[Work.CharsEnd];
  for (let literal = first; literal < end; literal++) {
    const start = out;
    let bytes = 0;
    for (
      let at = literal === 0 ? 0 : i32[i32[Work.Ends] + literal - 1];
      at < i32[i32[Work.Ends] + literal];
      at++
    ) {
      let char = u16[units + at];
      if (char >> 10 === 0xd800 >> 10) char = ((char - 0xd7c0) << 10) | (u16[units + ++at] & 0x3ff);
      const letter = i32[i32[Work.LetterOf] + char];
      bytes += i32[i32[Work.Letters] + Letter.Size * letter + Letter.Longest];
      i32[out++] = letter;
    }
    i32[out++] = ~literal;
    i32[i32[Work.Items] + literal] = start;
    i32[i32[Work.Keys] + literal] = i32[start];
    i32[Work.Longest] = Math.max(i32[Work.Longest], bytes);
  }
  i32[Work.CharsEnd] = out;
}

/** Gives states their edges, until that has taken about so many items. Returns whether any are left. */
function expand(budget: number): boolean {
  for (let left = budget; left > 0 && i32[Work.Expanded] < i32[Work.States]; ) {
    if ((i32[Work.Expanded] & (FETCHED - 1)) === 0) fetchAhead(i32[Work.Expanded]);
    const state = i32[Work.Expanded]++;
    const from = i32[i32[Work.Stretches] + 2 * state];
    const to = i32[i32[Work.Stretches] + 2 * state + 1];
    if (from < i32[Work.Literals]) followLetters(state, from, to);
    else followWays(state, from, to);
    i32[i32[Work.FirstEdges] + state + 1] = i32[Work.Edges];
    left -= 1 + to - from;
  }
  return i32[Work.Expanded] < i32[Work.States];
}

/**
 * Reads what the states from `first` on will need. In a short loop with no branch, those loads wait for the cache side
 * by side, so each of these two first lists what it is to read.
 */
function fetchAhead(first: number): number {
  const end = Math.min(i32[Work.States], first + FETCHED);
  return fetchLetters(first, end) ^ fetchEdges(first, end);
}

/** Reads the letters that the states' items have after their next. */
function fetchLetters(first: number, end: number): number {
  const stretches = i32[Work.Stretches];
  const items = i32[Work.Items];
  let listed = FETCH_LIST;
  for (let state = first; state < end; state++) {
    const from = i32[stretches + 2 * state];
    const to = Math.min(i32[stretches + 2 * state + 1], from + FETCHED_ITEMS);
    for (let item = from; item < to; item++) i32[listed++] = i32[items + item];
  }
  let sum = 0;
  for (let at = FETCH_LIST; at < listed; at++) sum ^= i32[i32[at] + 1];
  return sum;
}

/** Reads the edges of the states' first two fallbacks. A deep state seldom has the edge that is wanted, so only the second's targets are read. */
function fetchEdges(first: number, end: number): number {
  const fallbacks = i32[Work.Fallbacks];
  const firstEdges = i32[Work.FirstEdges];
  let listed = FETCH_LIST;
  for (let state = first; state < end; state++) {
    const above = i32[fallbacks + state];
    i32[listed++] = i32[firstEdges + Math.min(above, first)];
    i32[listed++] = i32[firstEdges + Math.min(i32[fallbacks + above], first)];
  }
  const labels = i32[Work.Labels];
  const targets = i32[Work.Targets];
  let sum = 0;
  for (let at = FETCH_LIST; at < listed; at += 2) {
    const second = i32[at + 1];
    sum ^=
      u8[labels + i32[at]] ^ u8[labels + second] ^ i32[targets + second] ^ i32[targets + second + LINE_WORDS];
  }
  return sum;
}

function followLetters(state: number, from: number, to: number): void {
  const keys = i32[Work.Keys];
  const firstWay = i32[Work.ItemCount];
  sort(from, to);
  for (let start = from, end = from; start < to; start = end) {
    const key = i32[keys + start];
    while (end < to && i32[keys + end] === key) end++;
    if (key === NONE) continue;
    const letter = i32[Work.Letters] + Letter.Size * key;
    const first = i32[Work.Encodings] + i32[letter + Letter.First];
    const last = i32[Work.Encodings] + i32[letter + Letter.End];
    if (last === first + 1 && i32[letter + Letter.Longest] === 1) addBranch(state, i32[first], start, end);
    else addWays(first, last, start, end);
  }
  if (i32[Work.ItemCount] > firstWay) followWays(state, firstWay, i32[Work.ItemCount]);
}

function addWays(firstEncoding: number, lastEncoding: number, from: number, to: number): void {
  const leader = i32[Work.WaysEnd];
  for (let encoding = firstEncoding; encoding < lastEncoding; encoding++) {
    const way = i32[Work.WaysEnd];
    i32[way + Way.Rest] = i32[encoding];
    i32[way + Way.Leader] = leader;
    i32[way + Way.From] = from;
    i32[way + Way.To] = to;
    i32[way + Way.State] = NONE;
    i32[Work.WaysEnd] = way + Way.Size;
    i32[i32[Work.Items] + i32[Work.ItemCount]++] = way;
  }
}

/** Adds the edges for the next class of each way. In UTF-8, a way that ends with a class is the only one that has it. */
function followWays(state: number, from: number, to: number): void {
  const items = i32[Work.Items];
  const keys = i32[Work.Keys];
  for (let item = from; item < to; item++) {
    i32[keys + item] = i32[i32[items + item] + Way.Rest] & 0xff;
    i32[i32[items + item] + Way.Rest] >>>= 8;
  }
  sort(from, to);
  for (let start = from, end = from; start < to; start = end) {
    const label = i32[keys + start];
    while (end < to && i32[keys + end] === label) end++;
    const way = i32[items + start];
    const leader = i32[way + Way.Leader];
    if (i32[way + Way.Rest] !== 0) addState(state, label, start, end);
    else if (i32[leader + Way.State] !== NONE) addEdge(label, i32[leader + Way.State]);
    else i32[leader + Way.State] = addBranch(state, label, i32[leader + Way.From], i32[leader + Way.To]);
  }
}

/** Adds the state that some literals reach with their next letter. */
function addBranch(parent: number, label: number, from: number, to: number): number {
  const state = addState(parent, label, from, to);
  const output = i32[Work.Outputs] + state;
  const shorter = i32[output];
  for (let item = from; item < to; item++) {
    const next = i32[++i32[i32[Work.Items] + item]];
    i32[i32[Work.Keys] + item] = Math.max(next, NONE);
    if (next >= 0) continue;
    if (i32[output] === shorter) {
      setOutput(state, i32[Work.OutputCount]++);
      i32[i32[Work.Shorter] + i32[output]] = shorter;
    }
    i32[i32[Work.OutputOf] + ~next] = i32[output];
  }
  return state;
}

/** Its fallback lies earlier in the order, so that one is complete. @inline */
function addState(parent: number, label: number, from: number, to: number): number {
  const state = i32[Work.States]++;
  const fallbacks = i32[Work.Fallbacks];
  let edge = NONE;
  for (let above = parent; edge === NONE && above !== ROOT; ) {
    above = i32[fallbacks + above];
    edge = edgeOf(i32[Work.FirstEdges] + above, i32[Work.Labels], label);
  }
  const fallback = edge === NONE ? ROOT : i32[i32[Work.Targets] + edge];
  i32[fallbacks + state] = fallback;
  i32[i32[Work.Outputs] + state] = NONE;
  if (i32[i32[Work.HasOutput] + (fallback >> 5)] & (1 << fallback))
    setOutput(state, i32[i32[Work.Outputs] + fallback]);
  i32[i32[Work.Stretches] + 2 * state] = from;
  i32[i32[Work.Stretches] + 2 * state + 1] = to;
  addEdge(label, state);
  return state;
}

/** @inline */
function setOutput(state: number, output: number): void {
  i32[i32[Work.Outputs] + state] = output;
  i32[i32[Work.HasOutput] + (state >> 5)] |= 1 << state;
}

function addEdge(label: number, target: number): void {
  const edge = i32[Work.Edges]++;
  u8[i32[Work.Labels] + edge] = label;
  i32[i32[Work.Targets] + edge] = target;
}

/** Brings the items with equal keys together. @inline */
function sort(from: number, to: number): void {
  if (to - from > FEW) sortByCounting(from, to);
  else if (to - from > 1) sortByInsertion(i32[Work.Keys] + from, i32[Work.Items] + from, to - from);
}

function sortByInsertion(keys: number, items: number, count: number): void {
  for (let next = 1; next < count; next++) {
    const key = i32[keys + next];
    const item = i32[items + next];
    let at = next;
    for (; at > 0 && i32[keys + at - 1] > key; at--) {
      i32[keys + at] = i32[keys + at - 1];
      i32[items + at] = i32[items + at - 1];
    }
    i32[keys + at] = key;
    i32[items + at] = item;
  }
}

function sortByCounting(from: number, to: number): void {
  const keys = i32[Work.Keys];
  const items = i32[Work.Items];
  const counts = i32[Work.Counts] - NONE;
  const distinct = i32[Work.Distinct];
  let kinds = 0;
  for (let item = from, copy = i32[Work.Copy]; item < to; item++, copy += 2) {
    const key = i32[keys + item];
    i32[copy] = key;
    i32[copy + 1] = i32[items + item];
    if (i32[counts + key]++ === 0) i32[distinct + kinds++] = key;
  }
  if (kinds <= MOST_ORDERED) sortByInsertion(distinct, distinct, kinds);
  for (let kind = 0, start = from; kind < kinds; kind++) {
    const count = i32[counts + i32[distinct + kind]];
    i32[counts + i32[distinct + kind]] = start;
    start += count;
  }
  for (let copy = i32[Work.Copy]; copy < i32[Work.Copy] + 2 * (to - from); copy += 2) {
    const item = i32[counts + i32[copy]]++;
    i32[keys + item] = i32[copy];
    i32[items + item] = i32[copy + 1];
  }
  for (let kind = 0; kind < kinds; kind++) i32[counts + i32[distinct + kind]] = 0;
}

export const ENTRIES = { spellOut, expand };
