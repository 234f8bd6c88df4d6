// Writes the sets of characters that a plot's programs use, each once.
import { MAX_CODE_POINT, overlaps, type Ranges } from '../chars/ranges.js';
import type { Char } from '../syntax/tree.js';
import type { Plot } from '../wasm/arena.js';
import { Member, SetPart } from './memory.js';

export class Sets {
  private readonly known = new Map<Char | string, number>();
  private readonly lists = new Map<Ranges, number>();

  constructor(private readonly plot: Plot) {}

  /** The guard that lets every byte pass. */
  get anything(): number {
    return this.known.get('any') ?? this.add('any', (set, u8) => u8.fill(Member.Decode, set, set + 256));
  }

  of(char: Char): number {
    return this.known.get(char) ?? this.add(char, (set, u8) => this.write(char, set, u8));
  }

  /** A guard that has the members of all `sets`. */
  unionOf(sets: readonly number[]): number {
    if (sets.length === 1) return sets[0];
    const key = sets.toSorted().join();
    return (
      this.known.get(key) ??
      this.add(key, (union) => {
        const { i32 } = this.plot.instance.memory;
        for (const set of sets)
          for (let word = 0; word < 64; word++) i32[(union >> 2) + word] |= i32[(set >> 2) + word];
      })
    );
  }

  private add(key: Char | string, writeMembers: (set: number, u8: Uint8Array) => void): number {
    const { u8 } = this.plot.instance.memory;
    const set = this.plot.take(SetPart.Size);
    writeMembers(set, u8);
    for (let byte = 0; byte < 0x80; byte++) {
      const member = u8[set + byte];
      if (member <= Member.Yes)
        u8[set + (member === Member.Yes ? SetPart.Yes : SetPart.No) + (byte & 15)] |= 1 << (byte >> 4);
    }
    this.known.set(key, set);
    return set;
  }

  private write({ set: { certain, possible }, splitsPairs }: Char, set: number, u8: Uint8Array): void {
    const fillAscii = (ranges: Ranges, member: Member): void => {
      for (let i = 0; ranges[i] < 0x80; i += 2)
        u8.fill(member, set + ranges[i], set + Math.min(0x80, ranges[i + 1] + 1));
    };
    fillAscii(possible, Member.Decode);
    fillAscii(certain, Member.Yes);
    if (overlaps(possible, 0x80, MAX_CODE_POINT)) u8.fill(Member.Decode, set + 0x80, set + 256);
    this.plot.instance.memory.i32.set(
      [this.listOf(certain), this.listOf(possible)],
      (set + SetPart.Certain) >> 2,
    );
    u8[set + SetPart.SplitsPairs] = Number(splitsPairs);
  }

  private listOf(ranges: Ranges): number {
    let list = this.lists.get(ranges);
    if (list === undefined) {
      list = this.plot.takeWords(1 + ranges.length);
      this.plot.instance.memory.i32[list] = ranges.length;
      this.plot.instance.memory.i32.set(ranges, list + 1);
      this.lists.set(ranges, list);
    }
    return list;
  }
}
