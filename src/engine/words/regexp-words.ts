// The edges of a whole word for RegExp: the rule of text/boundaries.ts, as lookarounds.
import { Kind, kindOf } from '../../text/boundaries.js';
import { isInsidePair } from '../../text/offsets.js';

/** Code points are taken in blocks of so many bits. No word character lies past these, but for the variation selectors. */
const BLOCK_BITS = 7;
const blocksIn = (first: number, last: number): number[] =>
  Array.from({ length: (last - first + 1) >> BLOCK_BITS }, (_, i) => (first >> BLOCK_BITS) + i);
const allBlocks = (): number[] => [...blocksIn(0, 0x33fff), ...blocksIn(0xe0100, 0xe01ff)];

/** Past so many blocks, all are taken, so that no text has a pattern compiled again and again. */
const MAX_BLOCKS = 12;

/** Finding longer matches only to drop them could take quadratic time. */
const MAX_DROPPED = 200;

const unit = (value: number): string => `\\u${value.toString(16).padStart(4, '0')}`;

/** A pattern for one character of `kind` in these blocks. Without the u flag there are no properties, so it is spelled out. */
function oneOfKind(kind: Kind, blocks: readonly number[], unicode: boolean): string {
  const byLead = new Map<string, string>();
  const ranges: [first: number, last: number][] = [];
  for (const block of blocks) {
    for (let char = block << BLOCK_BITS; char >> BLOCK_BITS === block; char++) {
      const range = ranges[ranges.length - 1];
      if (kindOf(char) !== kind) continue;
      if (range?.[1] === char - 1 && (char <= 0xffff || char % 0x400 !== 0)) range[1] = char;
      else ranges.push([char, char]);
    }
  }
  for (const [first, last] of ranges) {
    const split = first > 0xffff && !unicode;
    const lead = split ? unit(0xd7c0 + (first >> 10)) : '';
    const spell = (c: number): string =>
      unicode ? `\\u{${c.toString(16)}}` : unit(split ? 0xdc00 | (c & 0x3ff) : c);
    byLead.set(lead, `${byLead.get(lead) ?? ''}${spell(first)}-${spell(last)}`);
  }
  return `(?:${[...byLead].map(([lead, members]) => `${lead}[${members}]`).join('|')})`;
}

const wholeKinds = new Map<string, string>();

function anyOfKind(kind: Kind, unicode: boolean): string {
  const key = `${kind} ${unicode}`;
  if (!wholeKinds.has(key)) wholeKinds.set(key, oneOfKind(kind, allBlocks(), unicode));
  return wholeKinds.get(key) as string;
}

const charBefore = (text: string, at: number): number | undefined =>
  text.codePointAt(isInsidePair(text, at - 1) ? at - 2 : at - 1);

/** What is wrong with a match as a whole word. */
export const enum Flaw {
  None,
  /** No whole word starts there. */
  Start,
  /** The edges have learnt from it, and `around` now gives a pattern that refuses it. */
  Learnt,
}

/**
 * Lookarounds that know every script make RegExp a hundred times slower, and so does any at the pattern's start. So
 * the matches are checked here, and the lookarounds are only those that the text has called for. They start with ASCII,
 * and learn the block of each character that they wrongly let stand beside a word.
 */
export class WordEdges {
  /** Undefined while they know only ASCII. */
  private blocks: number[] | undefined;
  private guardsStart = false;

  constructor(private readonly unicode: boolean) {}

  around(source: string): string {
    const { blocks, unicode } = this;
    if (!blocks) return `(?:${source})(?!(?<=[\\0-\\x7f])\\w)`;
    const spaced =
      blocks.length > MAX_BLOCKS ? anyOfKind(Kind.Spaced, unicode) : oneOfKind(Kind.Spaced, blocks, unicode);
    const unspaced = anyOfKind(Kind.Unspaced, unicode);
    const outsidePair = unicode ? '(?=(?<=[^])|[^]|^$)' : '(?![\\udc00-\\udfff])';
    const start = this.guardsStart ? `(?!(?<=${spaced})(?!${unspaced}))` : '';
    return `${start}(?:${source})(?!(?=${spaced})(?<!${unspaced}))${outsidePair}`;
  }

  /** For a match in well-formed text. */
  flawOf(text: string, start: number, end: number): Flaw {
    if (isInsidePair(text, start)) return Flaw.Start;
    const [before, after] = [charBefore(text, start), text.codePointAt(end)];
    if (joins(before, text.codePointAt(start))) {
      if (end - start <= MAX_DROPPED) return Flaw.Start;
      this.guardsStart = true;
      return this.learn(before);
    }
    if (isInsidePair(text, end)) return this.learn(0);
    return joins(after, charBefore(text, end)) ? this.learn(after) : Flaw.None;
  }

  private learn(char = 0): Flaw {
    this.blocks = [...new Set([0, ...(this.blocks ?? []), char >> BLOCK_BITS])].sort((a, b) => a - b);
    return Flaw.Learnt;
  }
}

/** Whether the character outside a match makes one word with that inside. */
function joins(outside = 0, inside = 0): boolean {
  return kindOf(outside) === Kind.Spaced && kindOf(inside) !== Kind.Unspaced;
}
