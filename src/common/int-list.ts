/** A growing list of 32-bit integers, outside the JavaScript heap. */
export class IntList {
  /** Replaced when the list grows. Only the first `length` are in use. */
  values = new Int32Array(16);
  length = 0;

  /** Returns the index of the new value. */
  push(value: number): number {
    if (this.length === this.values.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length] = value;
    return this.length++;
  }
}
