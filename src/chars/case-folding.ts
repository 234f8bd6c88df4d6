// Which characters are the same but for case.
import { RECENT_FOLDS, SETTLED_FOLDS } from './fold-table.js';
import { lowerBound, normalize, type Ranges } from './ranges.js';

/** Those of a table, in which `entry` finds the entries. */
class Groups {
  readonly of = new Map<number, number[]>();
  /** All that have another spelling, in order. */
  readonly cased: readonly number[];

  constructor(table: string, entry: RegExp) {
    for (const [, first, kind, last = first, target] of table.matchAll(entry)) {
      const [from, to, folded] = [first, last, target].map((hex) => Number.parseInt(hex, 16));
      for (let c = from; c <= to; c += kind === '~' ? 2 : 1) this.link(c, folded + c - from);
    }
    this.cased = [...this.of.keys()].sort((a, b) => a - b);
  }

  private link(codePoint: number, folded: number): void {
    const group = this.of.get(folded) ?? [folded];
    group.push(codePoint);
    this.of.set(folded, group).set(codePoint, group);
  }
}

const ENTRY = /(\w+)(?:([-~])(\w+))?>(\w+)/g;
const ENTRY_OF_ASCII = /\b(\w+)(?:([-~])(\w+))?>([0-7]\w)\b/g;

/** Sorts code points into groups that are equal but for case, such as k, K and the Kelvin sign. */
export class CaseFolding {
  /** Most sets ask only about ASCII, and reading the whole table would be a tenth of their start. */
  private readonly ascii: Groups;
  private all: Groups | undefined;

  constructor(private readonly table: string) {
    this.ascii = new Groups(table, ENTRY_OF_ASCII);
  }

  get cased(): readonly number[] {
    return this.upTo(Infinity).cased;
  }

  /** The whole group of `codePoint`, with its folded form first. */
  spellings(codePoint: number): readonly number[] {
    return this.ascii.of.get(codePoint) ?? this.upTo(codePoint).of.get(codePoint) ?? [codePoint];
  }

  /** `ranges` with every other spelling of its members. */
  close(ranges: Ranges): Ranges {
    const pairs = [...ranges];
    const { cased } = this.upTo(ranges.at(-1) ?? 0);
    for (let i = 0; i < ranges.length; i += 2) {
      const end = lowerBound(cased, ranges[i + 1] + 1);
      for (let k = lowerBound(cased, ranges[i]); k < end; k++) {
        for (const other of this.spellings(cased[k])) {
          if (other < ranges[i] || other > ranges[i + 1]) pairs.push(other, other);
        }
      }
    }
    return normalize(pairs);
  }

  private upTo(codePoint: number): Groups {
    if (codePoint < 0x80) return this.ascii;
    this.all ??= new Groups(this.table, ENTRY);
    return this.all;
  }
}

/** What every supported RE2 folds. */
export const certainFolding = new CaseFolding(SETTLED_FOLDS);

/** What any supported RE2 or RegExp may fold. */
export const possibleFolding = new CaseFolding(SETTLED_FOLDS + RECENT_FOLDS);
