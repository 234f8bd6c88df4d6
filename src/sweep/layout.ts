// Shares out a plan's unfiltered patterns among the groups of the sweep, and sorts characters into its columns.
import { isAnchored } from '../analysis/anchors.js';
import { bulkOf } from '../analysis/bulk.js';
import { pathThrough } from '../analysis/path.js';
import type { CharSet } from '../chars/char-set.js';
import { contains } from '../chars/ranges.js';
import { canSweep, MAX_GROUP_CHARS } from '../plan/choose/unfiltered.js';
import type { ProbeCode } from '../probe/probe-code.js';
import type { ParsedPattern } from '../syntax/parse.js';
import { type Sequence, someNode } from '../syntax/tree.js';
import { Column, GROUP_SIZE, Group, POOL_BYTES, Sweep, TEAM, WIDE_COLUMNS } from './memory.js';
import { contextOf } from './states.js';

export interface SweepSettings {
  readonly sweepBytes: number;
  readonly firstBlock: number;
}

/** The fewer members a group has, the fewer states. So they are spread over all the groups of their teams. */
function inGroups(patterns: readonly number[], charsOf: (pattern: number) => number): number[][] {
  const size = Math.ceil(patterns.length / (TEAM * Math.ceil(patterns.length / (TEAM * GROUP_SIZE))));
  const groups: number[][] = [];
  let room = 0;
  for (const pattern of patterns) {
    const chars = charsOf(pattern);
    if (chars > room || groups[groups.length - 1].length === size) {
      groups.push([]);
      room = MAX_GROUP_CHARS;
    }
    groups[groups.length - 1].push(pattern);
    room -= chars;
  }
  while (groups.length % TEAM !== 0) groups.push([]);
  return groups;
}

export class SweepLayout {
  /** A `Sweep` as it is at first. */
  readonly words: Int32Array;
  private readonly sets: readonly CharSet[];
  /** By all that the programs can tell of a character. */
  private readonly columns = new Map<string, number>();

  constructor(
    patterns: Int32Array,
    private readonly parsed: (pattern: number) => ParsedPattern,
    settings: SweepSettings,
  ) {
    const [swept, apart]: number[][] = [[], []];
    for (const pattern of patterns) (canSweep(parsed(pattern)) ? swept : apart).push(pattern);
    const groups = inGroups(swept, (pattern) => bulkOf(parsed(pattern).tree).chars);
    const sets = new Set<CharSet>();
    for (const pattern of swept)
      someNode(parsed(pattern).tree, (node) => node.kind === 'char' && !sets.add(node.set));
    this.sets = [...sets];
    const groupsEnd = Sweep.Groups + Group.Size * groups.length;
    const words = new Int32Array(groupsEnd + apart.length);
    this.words = words;
    for (const [i, members] of groups.entries()) {
      words.set(
        [i % TEAM, members.length, Number(members.every((pattern) => isAnchored(parsed(pattern).tree)))],
        Sweep.Groups + Group.Size * i + Group.Slot,
      );
      words.set(members, Sweep.Groups + Group.Size * i + Group.Members);
    }
    words.set(apart, groupsEnd);
    words[Sweep.PoolWords] = Math.min(POOL_BYTES, settings.sweepBytes) >> 2;
    words[Sweep.FirstPiece] = settings.firstBlock;
    words[Sweep.GroupsEnd] = groupsEnd;
    words[Sweep.End] = words.length;
    words[Sweep.RowWords] = Column.Ascii + 0x80;
    const columns = new Uint16Array(words.buffer, 4 * Sweep.Columns, 0x80);
    for (let char = 0; char < 0x80; char++) columns[char] = 4 * this.columnOf(char);
    words[Sweep.RowWords] = Column.Ascii + this.columns.size + WIDE_COLUMNS;
  }

  columnOf(char: number): number {
    let kind = String(contextOf(char));
    for (const { certain, possible } of this.sets)
      kind += contains(possible, char) ? 1 + Number(contains(certain, char)) : 0;
    const next = Column.Ascii + this.columns.size;
    if (!this.columns.has(kind) && next < this.words[Sweep.RowWords]) this.columns.set(kind, next);
    return this.columns.get(kind) ?? Column.Spare;
  }

  /** One program for all `members`, in which a mark says whose branch it is. */
  compile(members: Int32Array, code: ProbeCode): number {
    const branches = Array.from(
      members,
      (pattern, slot): Sequence => [{ kind: 'mark', slot }, ...this.parsed(pattern).tree],
    );
    return code.compile(pathThrough([{ kind: 'choice', branches }], 'forward', null), 'forward', 'sweep');
  }
}
