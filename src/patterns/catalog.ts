// The user's patterns, checked. Identical ones become one *distinct* pattern, and all that comes after works on those.
import { NONE } from '../common/int-list.js';
import { type TextList, textAt } from '../common/text-list.js';
import type { Problem } from '../common/types.js';
import { re2Property } from '../engine/properties.js';
import { type Frame, type ParsedPattern, parseForRe2, parseForRegExp } from '../syntax/parse.js';
import { type Groups, groupsIn } from '../syntax/tokens.js';
import { engineFlags, Flag, type Reading } from './spec.js';
import type { Words } from './words.js';

/** Flat, so that threads can share it and a file can hold it. Distinct patterns are in order of first appearance. */
export interface CatalogData {
  readonly reading: Reading;
  /** By distinct pattern: its source and flags as its engine reads them, and the first index at which it was given. */
  readonly sources: TextList;
  readonly flags: Uint8Array;
  readonly firstIndices: Int32Array;
  /** By the user's index: the next index with the same pattern, or NONE. */
  readonly nextIndices: Int32Array;
  readonly words: Words;
  readonly problems: readonly Problem[];
}

export function frameOf({ anchor }: Reading, flags: number): Frame {
  return { anchor, wholeWords: (flags & Flag.WholeWords) !== 0 };
}

/** Makes a pattern's tree only when it is asked for. */
export class Catalog {
  readonly size: number;
  /** Whether distinct pattern n is simply the user's pattern n. */
  readonly oneToOne: boolean;
  private readonly knownGroups = new Map<number, Groups>();

  constructor(
    readonly data: CatalogData,
    private readonly trees = new Map<number, ParsedPattern>(),
  ) {
    this.size = data.flags.length;
    this.oneToOne = this.size === data.nextIndices.length;
  }

  /** About the length of all patterns that are no words. */
  get treeUnits(): number {
    return Math.max(0, this.data.sources.units.length - this.data.words.bytes.length);
  }

  isWord(pattern: number): boolean {
    const { starts } = this.data.words;
    return starts[pattern + 1] > starts[pattern];
  }

  has(pattern: number, flag: Flag): boolean {
    return (this.data.flags[pattern] & flag) !== 0;
  }

  indicesOf(pattern: number): number[] {
    const { firstIndices, nextIndices } = this.data;
    const indices: number[] = [];
    for (let index = firstIndices[pattern]; index !== NONE; index = nextIndices[index]) indices.push(index);
    return indices;
  }

  readonly parsed = (pattern: number): ParsedPattern => {
    let parsed = this.trees.get(pattern);
    if (!parsed) {
      const flags = this.data.flags[pattern];
      const [source, frame] = [textAt(this.data.sources, pattern), frameOf(this.data.reading, flags)];
      parsed =
        flags & Flag.OnRegExp
          ? parseForRegExp(source, engineFlags(flags), frame)
          : parseForRe2(source, engineFlags(flags), frame, re2Property).pattern;
      this.trees.set(pattern, parsed);
    }
    return parsed;
  };

  /** The trees that it has made of these patterns, by their places in the list. */
  treesOf(patterns: Int32Array): Map<number, ParsedPattern> {
    const trees = new Map<number, ParsedPattern>();
    for (let i = 0; i < patterns.length; i++) {
      const tree = this.isWord(patterns[i]) ? undefined : this.trees.get(patterns[i]);
      if (tree) trees.set(i, tree);
    }
    return trees;
  }

  groups(pattern: number): Groups {
    let groups = this.knownGroups.get(pattern);
    if (!groups) {
      groups = groupsIn(
        textAt(this.data.sources, pattern),
        this.has(pattern, Flag.OnRegExp) ? 'regexp' : 're2',
      );
      this.knownGroups.set(pattern, groups);
    }
    return groups;
  }
}
