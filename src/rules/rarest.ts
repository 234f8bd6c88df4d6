// Kernel: finds the rarest leaves without which each rule cannot hold, and lists the rules by those.
import { fill, i32 } from '../wasm/machine.js';
import { Before, Term } from './code.js';

/** The rate of a leaf that cannot be waited for, and so of what has nothing else. */
export const NEVER = 2 ** 29;

/** The kernel's own words, after its constants. Each region is given by its first word. */
export const enum Cell {
  /** By leaf: its rate, and in the end where its rules start. */
  Leaves = 256,
  /** By rule: its term, and once it has chosen where its leaves end. */
  Rules,
  Chosen,
  Parts,
  /** The word after the rules that wait for nothing, and after the chosen leaves. */
  AlwaysEnd,
  ChosenEnd,
  /** The code follows here. In the end the rules are listed over it. */
  Code,
}

/** What is kept of each part of the junctions under way. */
export const enum Part {
  Cost,
  /** Of its chosen leaves. */
  End,
  Size,
}

/** The word after the chosen leaves. */
let end = 0;

function countUpTo(cost: number, first: number, last: number): number {
  let count = 0;
  for (let part = first; part < last; part += Part.Size) count += Number(i32[part + Part.Cost] <= cost);
  return count;
}

/** The cost of the nth cheapest of these parts. @inline */
function nthCost(n: number, first: number, last: number): number {
  let low = NEVER;
  let high = 0;
  for (let part = first; part < last; part += Part.Size) {
    low = Math.min(low, i32[part + Part.Cost]);
    high = Math.max(high, i32[part + Part.Cost]);
  }
  if (first + n * Part.Size === last) return high;
  while (n > 1 && low < high) {
    const middle = (low + high) >> 1;
    if (countUpTo(middle, first, last) >= n) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Keeps the leaves, which lie from `start` on, of the n cheapest of these parts, and returns their cost. @inline */
function keepCheapest(n: number, first: number, last: number, start: number): number {
  const highest = first + n * Part.Size > last ? NEVER : nthCost(n, first, last);
  end = start;
  if (highest === NEVER) return NEVER;
  let surplus = countUpTo(highest, first, last) - n;
  let sum = 0;
  for (let part = first, from = start; part < last; part += Part.Size) {
    const cost = i32[part + Part.Cost];
    const to = i32[part + Part.End];
    if (cost < highest || (cost === highest && surplus-- <= 0)) {
      sum = Math.min(NEVER - 1, sum + cost);
      if (end === from) end = to;
      else while (from < to) i32[end++] = i32[from++];
    }
    from = to;
  }
  return sum;
}

/** `first` is the first free word for parts. */
function chooseParts(at: number, fails: number, first: number): number {
  const needed = i32[at + Cell.Code] >> Term.Shift;
  const start = end;
  let last = first;
  for (let part = at - Before.LastPart; part >= i32[at - Before.Start + Cell.Code]; part--) {
    i32[last + Part.Cost] = choose(part, fails, last);
    i32[last + Part.End] = end;
    last += Part.Size;
    if (i32[part + Cell.Code] & Term.Junction) part = i32[part - Before.Start + Cell.Code];
  }
  // Of any so many parts, one must hold for the junction to hold, or must fail for it to fail.
  const watched = fails ? needed : i32[at - Before.Count + Cell.Code] - needed + 1;
  return keepCheapest(watched, first, last, start);
}

/** Adds the rarest leaves without which the term cannot hold, or with `toFail` cannot fail. Returns the sum of their rates. @inline */
function choose(at: number, toFail: number, parts: number): number {
  const term = i32[at + Cell.Code];
  const fails = toFail ^ (term & Term.Negated);
  if (term & Term.Junction) return chooseParts(at, fails, parts);
  const rate = fails ? NEVER : i32[i32[Cell.Leaves] + (term >> Term.Shift)];
  i32[end] = term >> Term.Shift;
  end += Number(rate !== NEVER);
  return rate;
}

/** Takes the rules from `first` on, for about so many words of code, and returns the next. */
function chooseSome(first: number, count: number, words: number): number {
  const rules = i32[Cell.Rules];
  const pause = i32[rules + first] + words;
  let rule = first;
  end = i32[Cell.ChosenEnd];
  for (; rule < count && i32[rules + rule] <= pause; rule++) {
    if (choose(i32[rules + rule], 0, i32[Cell.Parts]) === NEVER) i32[i32[Cell.AlwaysEnd]++] = rule;
    i32[rules + rule] = end;
  }
  i32[Cell.ChosenEnd] = end;
  return rule;
}

/** For so many rules and leaves, once all have chosen. */
function listByLeaf(count: number, leaves: number): void {
  const starts = i32[Cell.Leaves];
  const chosen = i32[Cell.Chosen];
  fill(starts, leaves + 1, 0);
  for (let at = chosen; at < i32[Cell.ChosenEnd]; at++) i32[starts + i32[at]]++;
  for (let leaf = 0; leaf < leaves; leaf++) i32[starts + leaf + 1] += i32[starts + leaf];
  for (let at = i32[Cell.ChosenEnd] - 1, rule = count - 1; at >= chosen; at--) {
    while (rule > 0 && i32[i32[Cell.Rules] + rule - 1] > at) rule--;
    i32[--i32[starts + i32[at]] + Cell.Code] = rule;
  }
}

export const ENTRIES = { chooseSome, listByLeaf };
