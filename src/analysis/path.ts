// Points in a pattern's tree, and what lies on each side of them.
import type { Node, Repeat, Sequence } from '../syntax/tree.js';

/**
 * What is left of a pattern on one side of a point in its tree. Read forward, it is `items` from
 * `index` on; read backward, `items` from `index - 1` down. Then comes `outer`, in the same
 * direction. Null is the pattern's edge.
 */
export type Path = { readonly items: Sequence; readonly index: number; readonly outer: Path } | null;

export type Direction = 'forward' | 'backward';

/** A point in a pattern. A match passes it if one part fits `before` and the rest fits `after`. */
export interface Cut {
  readonly before: Path;
  readonly after: Path;
}

/** The path through all of `items`, then on through `outer`. */
export function pathThrough(items: Sequence, direction: Direction, outer: Path): Path {
  return { items, index: direction === 'forward' ? 0 : items.length, outer };
}

/** The path through what is left of `repeat` after one turn. */
export function laterTurns(repeat: Repeat, direction: Direction, outer: Path): Path {
  if (repeat.max <= 1) return outer;
  const { kind, body, min, max, lazy } = repeat;
  return pathThrough([{ kind, body, min: Math.max(0, min - 1), max: max - 1, lazy }], direction, outer);
}

/** The first `limit` nodes of `path`, nearest first. */
export function nodesOn(path: Path, direction: Direction, limit: number): Node[] {
  const nodes: Node[] = [];
  for (let part = path; part && nodes.length < limit; part = part.outer) {
    const { items, index } = part;
    const room = limit - nodes.length;
    if (direction === 'forward') nodes.push(...items.slice(index, index + room));
    else nodes.push(...items.slice(Math.max(0, index - room), index).reverse());
  }
  return nodes;
}
