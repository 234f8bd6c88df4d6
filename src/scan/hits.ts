// All that a plan's automata find in a block, as one list in the order of the text.
import type { Automaton } from '../automaton/automaton.js';
import type { Filter } from '../automaton/filter.js';
import { IntList } from '../common/int-list.js';
import { type HitList, Scanner, type ScanSettings } from './scanner.js';

interface Sought {
  readonly letters: Automaton;
  readonly shapes: Automaton;
  readonly filter: Filter | undefined;
}

const NO_HITS: HitList = { words: new Int32Array(0), length: 0 };

/** A thread scans one block at a time, so its sets share this. */
const merged = new IntList();

export class Hits {
  /** None, one or two. */
  readonly scanners: readonly Scanner[];

  constructor({ letters, shapes, filter }: Sought, settings: ScanSettings) {
    this.scanners = [letters, shapes]
      .filter(({ longest }) => longest > 0)
      .map((automaton) => new Scanner(automaton, automaton === letters ? filter : undefined, settings));
  }

  /** Finds those that end in `(from, to]`. They are valid until the next scan, of any set. */
  scan(bytes: Uint8Array, from: number, to: number): HitList {
    const { scanners } = this;
    if (scanners.length === 0) return NO_HITS;
    const first = scanners[0].scan(bytes, from, to);
    if (scanners.length === 1) return first;
    const { words, length } = first;
    merged.length = 0;
    merged.reserve(length + 2 * (to - from));
    for (let at = 0; at < length; at++) merged.values[at] = words[at];
    return mergeInto(merged.values, length, scanners[1].scan(bytes, from, to));
  }
}

/** It goes backward, so that it needs no third list. */
function mergeInto(words: Int32Array, length: number, others: HitList): HitList {
  if (length === 0) return others;
  for (let mine = length, theirs = others.length; theirs > 0; ) {
    const takeMine = mine > 0 && words[mine - 1] > others.words[theirs - 1];
    words[mine + theirs - 1] = takeMine ? words[--mine] : others.words[--theirs];
    words[mine + theirs - 1] = takeMine ? words[--mine] : others.words[--theirs];
  }
  return { words, length: length + others.length };
}
