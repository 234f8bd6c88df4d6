// Which characters are the same but for case.
import { RECENT_FOLDS, SETTLED_FOLDS } from './fold-table.js';
import { lowerBound, normalize, type Ranges } from './ranges.js';

/** Sorts code points into groups that are equal but for case, such as k, K and the Kelvin sign. */
export class CaseFolding {
  private readonly groups = new Map<number, number[]>();
  /** All that have another spelling, in order. */
  readonly cased: readonly number[];

  constructor(table: string) {
    for (const [, first, kind, last = first, target] of table.matchAll(/(\w+)(?:([-~])(\w+))?>(\w+)/g)) {
      const [from, to, folded] = [first, last, target].map((hex) => Number.parseInt(hex, 16));
      for (let c = from; c <= to; c += kind === '~' ? 2 : 1) this.link(c, folded + c - from);
    }
    this.cased = [...this.groups.keys()].sort((a, b) => a - b);
  }

  /** The whole group of `codePoint`, with its folded form first. */
  spellings(codePoint: number): readonly number[] {
    return this.groups.get(codePoint) ?? [codePoint];
  }

  /** `ranges` with every other spelling of its members. */
  close(ranges: Ranges): Ranges {
    const pairs = [...ranges];
    for (let i = 0; i < ranges.length; i += 2) {
      const end = lowerBound(this.cased, ranges[i + 1] + 1);
      for (let k = lowerBound(this.cased, ranges[i]); k < end; k++) {
        for (const other of this.spellings(this.cased[k])) {
          if (other < ranges[i] || other > ranges[i + 1]) pairs.push(other, other);
        }
      }
    }
    return normalize(pairs);
  }

  private link(codePoint: number, folded: number): void {
    const group = this.groups.get(folded) ?? [folded];
    group.push(codePoint);
    this.groups.set(folded, group).set(codePoint, group);
  }
}

/** What every supported RE2 folds. */
export const certainFolding = new CaseFolding(SETTLED_FOLDS);

/** What any supported RE2 or RegExp may fold. */
export const possibleFolding = new CaseFolding(SETTLED_FOLDS + RECENT_FOLDS);
