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

const NO_LOW_HALF = '(?![\\udc00-\\udfff])';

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

/** These two are for well-formed text. */
export const startsWord = (text: string, at: number): boolean =>
  !isInsidePair(text, at) && !joins(charBefore(text, at), text.codePointAt(at));

export const endsWord = (text: string, at: number): boolean =>
  !isInsidePair(text, at) && !joins(text.codePointAt(at), charBefore(text, at));

/**
 * Lookarounds that know every script make RegExp a hundred times slower, and so does any at the pattern's start. So
 * the matches are checked with the two functions above, and the lookarounds are only those that the text has called
 * for. They start with ASCII, and learn the block of each character that they wrongly let stand beside a word.
 */
export class WordEdges {
  /** Undefined while they know only ASCII. */
  private blocks: number[] | undefined;
  private guardsStart = false;

  constructor(private readonly unicode: boolean) {}

  /** For a search. With a lookahead at its end, it would read a long word again from each letter. */
  started(source: string): string {
    if (!this.guardsStart) return source;
    const outsidePair = this.unicode ? '' : NO_LOW_HALF;
    return `${outsidePair}(?!(?<=${this.spaced})(?!${anyOfKind(Kind.Unspaced, this.unicode)}))(?:${source})`;
  }

  /** For one start. */
  ended(source: string): string {
    const { unicode } = this;
    if (!this.blocks) return `(?:${source})(?!(?<=[\\0-\\x7f])\\w)`;
    const outsidePair = unicode ? '(?=(?<=[^])|[^]|^$)' : NO_LOW_HALF;
    return `(?:${source})(?!(?=${this.spaced})(?<!${anyOfKind(Kind.Unspaced, unicode)}))${outsidePair}`;
  }

  /** Takes a match whose start is no word's, and returns whether `started` now refuses it. */
  learnStart(text: string, start: number, end: number): boolean {
    if (end - start <= MAX_DROPPED) return false;
    this.guardsStart = true;
    this.learn(charBefore(text, start));
    return true;
  }

  /** Has `ended` refuse an end that is no word's. */
  learnEnd(text: string, end: number): void {
    this.learn(isInsidePair(text, end) ? 0 : text.codePointAt(end));
  }

  private get spaced(): string {
    const { blocks = [0], unicode } = this;
    return blocks.length > MAX_BLOCKS
      ? anyOfKind(Kind.Spaced, unicode)
      : oneOfKind(Kind.Spaced, blocks, unicode);
  }

  private learn(char = 0): void {
    this.blocks = [...new Set([0, ...(this.blocks ?? []), char >> BLOCK_BITS])].sort((a, b) => a - b);
  }
}

/** Whether the character outside a match makes one word with that inside. */
function joins(outside = 0, inside = 0): boolean {
  return kindOf(outside) === Kind.Spaced && kindOf(inside) !== Kind.Unspaced;
}
