// All that a plan's scans find in a block, as one list in the order of the text.
import type { Automaton } from '../automaton/automaton.js';
import type { Filter } from '../automaton/filter.js';
import { IntList } from '../common/int-list.js';
import { Scanner, type ScanSettings } from './scanner.js';

interface Sought {
  readonly letters: Automaton;
  readonly shapes: Automaton;
  readonly filter: Filter | undefined;
}

export class Hits {
  /** Pairs of an output and the position at which it ends. Only the first `length` words are in use. */
  words: Int32Array = new Int32Array(0);
  length = 0;
  readonly scanners: readonly Scanner[];
  /** A merge reads one and writes the other. */
  private readonly merged = [new IntList(), new IntList()];

  constructor({ letters, shapes, filter }: Sought, settings: ScanSettings) {
    this.scanners = [letters, shapes]
      .filter(({ longest }) => longest > 0)
      .map((automaton) => new Scanner(automaton, automaton === letters ? filter : undefined, settings));
  }

  /** Finds those that end in `(from, to]`. */
  scan(bytes: Uint8Array, from: number, to: number): void {
    const { scanners } = this;
    this.length = 0;
    for (let i = 0; i < scanners.length; i++) {
      const length = scanners[i].scan(bytes, from, to);
      this.add(scanners[i].hits, length);
    }
  }

  private add(words: Int32Array, length: number): void {
    if (this.length === 0) {
      this.words = words;
      this.length = length;
    } else if (length > 0) this.merge(words, length);
  }

  private merge(others: Int32Array, count: number): void {
    const { words, length } = this;
    const [list] = this.merged.reverse();
    list.reserve(length + count);
    const out = list.values;
    for (let at = 0, mine = 0, theirs = 0; at < length + count; at += 2) {
      const takeMine = theirs === count || (mine < length && words[mine + 1] <= others[theirs + 1]);
      out[at] = takeMine ? words[mine++] : others[theirs++];
      out[at + 1] = takeMine ? words[mine++] : others[theirs++];
    }
    this.words = out;
    this.length = length + count;
  }
}
