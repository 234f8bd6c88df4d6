// Many strings in two flat arrays, which threads can share and a file can hold.
import { IntList } from './int-list.js';

/** Text i is `units[ends[i - 1] .. ends[i])`, in UTF-16. */
export interface TextList {
  readonly units: Uint16Array;
  readonly ends: Int32Array;
}

export function textAt({ units, ends }: TextList, index: number): string {
  const start = index === 0 ? 0 : ends[index - 1];
  return Buffer.from(units.buffer, units.byteOffset + 2 * start, 2 * (ends[index] - start)).toString(
    'utf16le',
  );
}

const SHORT_UNITS = 12;

export class TextListBuilder {
  private units: Uint16Array;
  private used = 0;
  private readonly ends = new IntList();

  /** It starts with room for so many short texts, since growing would touch twice the memory. */
  constructor(texts = 0) {
    this.units = new Uint16Array(256 + SHORT_UNITS * texts);
    this.ends.reserve(texts);
  }

  get length(): number {
    return this.ends.length;
  }

  /** Returns the index of the new text. */
  add(text: string): number {
    for (let i = 0; i < text.length; i++) this.addUnit(text.charCodeAt(i));
    return this.endText();
  }

  /** Adds to the text that `endText` will end. */
  addChar(codePoint: number): void {
    if (codePoint > 0xffff) this.addUnit(0xd7c0 + (codePoint >> 10));
    this.addUnit(codePoint > 0xffff ? 0xdc00 | (codePoint & 0x3ff) : codePoint);
  }

  endText(): number {
    return this.ends.push(this.used);
  }

  build(): TextList {
    return { units: this.units.subarray(0, this.used), ends: this.ends.values.subarray(0, this.length) };
  }

  private addUnit(unit: number): void {
    if (this.used === this.units.length) {
      const larger = new Uint16Array(2 * this.used);
      larger.set(this.units);
      this.units = larger;
    }
    this.units[this.used++] = unit;
  }
}

/** The character that starts at `at`, in text that is well formed. */
export function codePointIn(units: Uint16Array, at: number): number {
  const unit = units[at];
  return unit >> 10 === 0xd800 >> 10 ? ((unit - 0xd7c0) << 10) | (units[at + 1] & 0x3ff) : unit;
}
