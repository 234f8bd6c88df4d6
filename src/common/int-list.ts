// A growing list of 32-bit integers, outside the JavaScript heap.

/** In lists and tables of integers: no index, no offset. */
export const NONE = -1;
export const MAX_INT = 0x7fffffff;

/** Below this length, sorting in place beats a call of `sort`. */
const SHORT_LIST = 24;

/** A list that a thread has for all of its sets is kept between two batches only up to this size. */
export const KEPT_VALUES = 1 << 20;

export class IntList {
  /** Replaced when the list grows. Only the first `length` are in use. */
  values = new Int32Array(16);
  length = 0;

  /** Returns the index of the new value. */
  push(value: number): number {
    if (this.length === this.values.length) this.reserve(1);
    this.values[this.length] = value;
    return this.length++;
  }

  /** Makes room for so many more. */
  reserve(count: number): void {
    if (this.length + count <= this.values.length) return;
    const larger = new Int32Array(Math.max(2 * this.values.length, this.length + count));
    larger.set(this.values);
    this.values = larger;
  }

  /** Empties it, and lets its memory go if that holds more than `kept` values. */
  release(kept = KEPT_VALUES): void {
    this.length = 0;
    if (this.values.length > kept) this.values = new Int32Array(16);
  }

  /** Sorts those from `start` on, ascending. */
  sortFrom(start: number): void {
    const { values, length } = this;
    if (length - start > SHORT_LIST) return void values.subarray(start, length).sort();
    for (let i = start + 1; i < length; i++) {
      const value = values[i];
      let at = i;
      for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
      values[at] = value;
    }
  }

  toArray(): number[] {
    const array: number[] = [];
    for (let i = 0; i < this.length; i++) array.push(this.values[i]);
    return array;
  }

  copy(): Int32Array {
    return this.values.slice(0, this.length);
  }
}
