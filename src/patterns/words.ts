// Patterns that are one fixed text, perhaps with boundaries. Such a *word* needs no tree, no probe and no engine.
import { LETTERS } from '../analysis/symbols.js';
import { certainFolding } from '../chars/case-folding.js';
import { IntList } from '../common/int-list.js';
import type { Anchor } from '../syntax/parse.js';
import { encodeAt } from '../text/utf8.js';
import { Flag, type Spec } from './spec.js';

export const enum WordBit {
  /** Its bytes are case-folded, and a text must be too. */
  Caseless = 1,
  /** Some character of it has another spelling. */
  Cased = 2,
  BoundaryBefore = 4,
  BoundaryAfter = 8,
  WholeWord = 16,
  AtStart = 32,
  AtEnd = 64,
}

/** Pattern n is the word `bytes[starts[n] .. starts[n + 1])`, or no word if that is empty. */
export interface Words {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly bits: Uint8Array;
}

/** A longer text is checked quicker by a probe, which gives up in time. */
const MAX_LENGTH = 250;

const USUAL_BYTES = 12;

const SPECIAL = /[\\^$.*+?()[\]{}|\p{Cs}\ufffd]/u;
const FRAMED = /^(\(\?i\))?(\^)?(\\b)?((?:[^\\^$.*+?()[\]{}|\p{Cs}\ufffd]|\\[ -/:-@[-`{-~])+)(\\b)?(\$)?$/u;

const ANCHOR_BITS = { unanchored: 0, start: WordBit.AtStart, both: WordBit.AtStart | WordBit.AtEnd };

export class WordsBuilder {
  private bytes: Buffer;
  private used = 0;
  private readonly starts = new IntList();
  private readonly bits = new IntList();

  /** For so many patterns. */
  constructor(
    private readonly anchor: Anchor,
    count: number,
  ) {
    this.bytes = Buffer.alloc(4 * MAX_LENGTH + USUAL_BYTES * count);
    for (const list of [this.starts, this.bits]) list.reserve(count + 1);
    this.starts.push(0);
  }

  /** Adds the next pattern if it is a word. */
  add({ source, flags }: Spec): boolean {
    if (source.length === 0 || source.length > MAX_LENGTH) return false;
    let bits = ANCHOR_BITS[this.anchor];
    if (flags & Flag.IgnoreCase) bits |= WordBit.Caseless;
    if (flags & Flag.WholeWords) bits |= WordBit.WholeWord;
    if (!SPECIAL.test(source)) return this.addText(source, bits);
    const [, caseless, start, before, text, after, end] = FRAMED.exec(source) ?? [];
    if (!text || ((start || end) && flags & Flag.Multiline)) return false;
    if (caseless) bits |= WordBit.Caseless;
    if (start) bits |= WordBit.AtStart;
    if (before) bits |= WordBit.BoundaryBefore;
    if (after) bits |= WordBit.BoundaryAfter;
    if (end) bits |= WordBit.AtEnd;
    return this.addText(text.includes('\\') ? text.replace(/\\(.)/g, '$1') : text, bits);
  }

  /** The next pattern is no word. */
  skip(): void {
    this.starts.push(this.used);
    this.bits.push(0);
  }

  build(): Words {
    const bits = new Uint8Array(this.bits.values.subarray(0, this.bits.length));
    return { bytes: new Uint8Array(this.bytes.subarray(0, this.used)), starts: this.starts.copy(), bits };
  }

  private addText(text: string, bits: number): boolean {
    if (this.used + 4 * text.length > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * this.bytes.length);
    const caseless = (bits & WordBit.Caseless) !== 0;
    let end = this.used;
    let cased = false;
    for (let i = 0; i < text.length; i++) {
      const char = text.codePointAt(i) ?? 0;
      if (char < 0x80) {
        cased ||= (char | 0x20) >= 0x61 && (char | 0x20) <= 0x7a;
        this.bytes[end++] = caseless ? LETTERS.of(char) : char;
        continue;
      }
      if (char > 0xffff) i++;
      const spellings = LETTERS.spellings(char);
      // Only the engine knows whether it folds the newest letters.
      if (caseless && spellings.length !== certainFolding.spellings(char).length) return false;
      cased ||= spellings.length > 1;
      end = encodeAt(this.bytes, end, caseless ? spellings[0] : char);
    }
    this.used = end;
    this.starts.push(end);
    this.bits.push(cased ? bits | WordBit.Cased : bits & ~WordBit.Caseless);
    return true;
  }
}
