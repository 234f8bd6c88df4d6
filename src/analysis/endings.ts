// How the texts that fit part of a pattern can end, which spells out its required literals.
import { laterTurns, type Path, pathThrough } from './path.js';
import type { Symbols } from './symbols.js';

/** Nodes to visit for one character. This bounds wide choices and ends loops that match nothing. */
const MAX_VISITS = 160;

/**
 * How the texts that fit some backward paths can end. Each such text ends in the symbol of one of the
 * `chars`, and what precedes that character fits one of the paths at its index in `rests`. Applied again and again, this
 * spells out required literals from right to left, cross products included.
 */
export interface Endings {
  readonly chars: number[];
  readonly rests: Path[][];
}

/** Finds endings for one pattern, within an allowance of visits for all of its calls together. */
export class EndingFinder {
  private visitsLeft = 0;

  constructor(
    private readonly symbols: Symbols,
    private allowance: number,
  ) {}

  /** Null if a text may be empty, or may end in too many ways to list. */
  endings(paths: readonly Path[]): Endings | null {
    const endings: Endings = { chars: [], rests: [] };
    const granted = Math.min(MAX_VISITS, this.allowance);
    this.visitsLeft = granted;
    let listed = true;
    for (let i = 0; listed && i < paths.length; i++) listed = this.collect(paths[i], endings);
    this.allowance -= granted - this.visitsLeft + endings.chars.length;
    return listed ? endings : null;
  }

  private collect(start: Path, endings: Endings): boolean {
    let path = start;
    while (path?.index === 0) path = path.outer;
    if (!path || --this.visitsLeft < 0) return false;
    const node = path.items[path.index - 1];
    const rest: Path = { items: path.items, index: path.index - 1, outer: path.outer };
    switch (node.kind) {
      case 'char': {
        const chars = this.symbols.ofChar(node);
        if (!chars) return false;
        for (let i = 0; i < chars.length; i++) {
          const known = endings.chars.indexOf(chars[i]);
          if (known >= 0) endings.rests[known].push(rest);
          else {
            endings.chars.push(chars[i]);
            endings.rests.push([rest]);
          }
        }
        return true;
      }
      case 'assertion':
      case 'mark':
      case 'look':
        return this.collect(rest, endings);
      case 'choice':
        return node.branches.every((branch) => this.collect(pathThrough(branch, 'backward', rest), endings));
      case 'repeat': {
        if (node.min === 0 && !this.collect(rest, endings)) return false;
        const lastTurn = pathThrough(node.body, 'backward', laterTurns(node, 'backward', rest));
        return node.max === 0 || this.collect(lastTurn, endings);
      }
      case 'opaque':
        return false;
    }
  }
}
