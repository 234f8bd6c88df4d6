// Where the bytes of a text lie in what spells it.
import { IntList } from '../../common/int-list.js';
import { Fault } from '../input-error.js';

/** From an offset in a text to the one in its spelling, in any order. It may throw a Fault. */
export type Place = (offset: number) => number;

export const INSIDE_CHARACTER = 'a match starts or ends inside a character, so it cannot be rewritten';

/** For a spelling that is the text itself, but for some stretches such as escapes. */
export class Shifts {
  /** For each stretch: its start and its end in the text, and how far the spelling is ahead after it. */
  private readonly stretches = new IntList();
  private ahead: number;

  /** The spelling starts at `origin`. */
  constructor(private readonly origin = 0) {
    this.ahead = origin;
  }

  /** The spelling from `start` to `end` stands for `length` bytes. Stretches come in order. */
  add(start: number, end: number, length: number): void {
    this.stretches.push(start - this.ahead);
    this.stretches.push(start - this.ahead + length);
    this.ahead += end - start - length;
    this.stretches.push(this.ahead);
  }

  readonly place: Place = (offset) => {
    const { values, length } = this.stretches;
    let low = 0;
    for (let high = length / 3; low < high; ) {
      const middle = (low + high) >>> 1;
      if (values[3 * middle] < offset) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return offset + this.origin;
    if (offset < values[3 * low - 2]) throw new Fault(INSIDE_CHARACTER);
    return offset + values[3 * low - 1];
  };
}
