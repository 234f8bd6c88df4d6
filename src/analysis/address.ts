// Names a cut by numbers, so that a plan can hold it without the tree.
import type { Sequence } from '../syntax/tree.js';
import { type Cut, laterTurns } from './path.js';
import { runCut } from './runs.js';

/** A sequence in a tree, with what stands around it. */
export interface Place extends Cut {
  readonly items: Sequence;
  /** The way there from the top: for each node entered, its index and the branch taken. */
  readonly way: readonly number[];
}

/** A place's way, then an index in its items, and then 1 for the cut that ends that item's run, or 0 for the one before it. */
export type Address = ArrayLike<number>;

export function topOf(tree: Sequence): Place {
  return { items: tree, before: null, after: null, way: [] };
}

export function cutBefore({ items, before, after }: Place, index: number): Cut {
  return { before: { items, index, outer: before }, after: { items, index, outer: after } };
}

/** What stands on each side of one item. */
export function around(place: Place, index: number): Cut {
  return { before: cutBefore(place, index).before, after: cutBefore(place, index + 1).after };
}

/** Enters a branch of a choice, the first turn of a repeat, or a lookaround. */
export function enter(place: Place, index: number, branch: number): Place {
  const node = place.items[index];
  const { before, after } = around(place, index);
  const way = [...place.way, index, branch];
  if (node.kind === 'choice') return { items: node.branches[branch], before, after, way };
  if (node.kind === 'repeat')
    return { items: node.body, before, after: laterTurns(node, 'forward', after), way };
  if (node.kind !== 'look') throw new RangeError('the plan does not fit its pattern');
  return { items: node.body, before: node.behind ? null : before, after: node.behind ? after : null, way };
}

export function cutAt(tree: Sequence, address: Address): Cut {
  let place = topOf(tree);
  const last = address.length - 2;
  for (let at = 0; at < last; at += 2) place = enter(place, address[at], address[at + 1]);
  const node = place.items[address[last]];
  const { before, after } = around(place, address[last]);
  const run = address[last + 1] === 1 && node.kind === 'repeat' && runCut(node, before, after);
  return run || cutBefore(place, address[last]);
}
