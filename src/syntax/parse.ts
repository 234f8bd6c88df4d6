// Pattern text to what planning and the engines need of it.
import { complement, overlaps, spelled } from '../chars/ranges.js';
import { Unreadable } from './parser.js';
import { type Properties, Re2Parser } from './re2-parser.js';
import { RegExpParser } from './regexp-parser.js';
import { isSurelySmall } from './size.js';
import { ASSERTIONS, type Node, OPAQUE, type Sequence, someNode } from './tree.js';

export type Anchor = 'unanchored' | 'start' | 'both';
export type Dialect = 're2' | 'regexp';

/** What surrounds a pattern. */
export interface Frame {
  readonly anchor: Anchor;
  readonly wholeWords: boolean;
}

export interface ParsedPattern {
  readonly engine: Dialect;
  /** The text to give the engine, with the anchor in it, but not the edges of a whole word. */
  readonly source: string;
  readonly flags: string;
  readonly wholeWords: boolean;
  /** Matches at least all that the pattern does. */
  readonly tree: Sequence;
  /** Whether it may have capture groups. */
  readonly captures: boolean;
  readonly gate?: Gate;
}

/** Lookaheads such as `(?=.*a)(?=.*b)` at a pattern's start. Where they fail, they fail for the rest of the line. */
export interface Gate {
  readonly source: string;
  /** Whether they then fail for the rest of the text. */
  readonly crossesLines: boolean;
}

export interface Re2Reading {
  readonly pattern: ParsedPattern;
  /** RE2 accepts the pattern if and only if it accepts all of these. Usually there are none. */
  readonly checks: readonly string[];
}

export function parseForRe2(source: string, flags: string, frame: Frame, properties: Properties): Re2Reading {
  const { anchor, wholeWords } = frame;
  const parser = new Re2Parser(source, flags, properties, false);
  const read = readOrGiveUp(parser);
  const tree = parser.rewritten > 0 ? undefined : read;
  const spelling = parser.spelling();
  const anchored = anchor === 'unanchored' ? spelling : `\\A(?:${spelling})${anchor === 'both' ? '\\z' : ''}`;
  const pattern: ParsedPattern = {
    engine: 're2',
    source: anchored,
    flags,
    wholeWords,
    tree: framed(tree, frame),
    captures: parser.groups > 0 || !tree,
  };
  const plain = tree && !parser.partial && isSurelySmall(tree, source, parser.hasProperties);
  return { pattern, checks: plain ? [] : [...new Set([spelling, anchored])] };
}

/** A tree with its groups marked, from which a match can be traced in the order of RE2's preferences. */
export interface MarkedTree {
  readonly tree: Sequence;
  readonly groups: number;
}

/** For a pattern on RE2. */
export function markedTree({ source, flags, wholeWords }: ParsedPattern, properties: Properties): MarkedTree {
  const parser = new Re2Parser(source, flags, properties, true);
  return { tree: framed(readOrGiveUp(parser), { anchor: 'unanchored', wholeWords }), groups: parser.groups };
}

/** `source` must be valid for RegExp with these flags. */
export function parseForRegExp(source: string, flags: string, frame: Frame): ParsedPattern {
  const { anchor, wholeWords } = frame;
  const parser = new RegExpParser(source, flags);
  const tree = readOrGiveUp(parser);
  // These mean the text's own ends, also under the m flag.
  const [start, end] = ['^(?<![^])', '$(?![^])'];
  return {
    engine: 'regexp',
    source: anchor === 'unanchored' ? source : `${start}(?:${source})${anchor === 'both' ? end : ''}`,
    flags,
    wholeWords,
    // A probe reads the edges of a word in bytes, and RegExp in what they decode to. It is left to RegExp.
    tree: framed(tree, { anchor, wholeWords: false }),
    captures: true,
    gate: tree && anchor === 'unanchored' ? gateOf(source, tree, parser.leadingLooks) : undefined,
  };
}

const LINE_BREAKS = spelled('\n\n\r\r\u2028\u2029');

/** The characters at which the gap stops with which a lookahead starts, if it is one that reads to the line's end. */
function stopsOf(node: Node | undefined): readonly number[] | undefined {
  const gap = node?.kind === 'look' && !node.behind && !node.negated ? node.body[0] : undefined;
  if (gap?.kind !== 'repeat' || gap.max < Infinity || gap.body.length !== 1 || gap.body[0].kind !== 'char')
    return undefined;
  const stops = complement(gap.body[0].set.certain);
  const withinLine = complement(LINE_BREAKS);
  for (let i = 0; i < withinLine.length; i += 2)
    if (overlaps(stops, withinLine[i], withinLine[i + 1])) return undefined;
  return stops;
}

function gateOf(source: string, tree: Sequence, ends: readonly number[]): Gate | undefined {
  let count = 0;
  while (count < ends.length && stopsOf(tree[count])) count++;
  const looks = tree.slice(0, count);
  if (count === 0 || someNode(looks, (node) => node === OPAQUE)) return undefined;
  return {
    source: source.slice(0, ends[count - 1]),
    crossesLines: looks.every((look) => stopsOf(look)?.length === 0),
  };
}

/** The escapes in a RegExp pattern that are mere letters there, such as `\h`. */
export function bareLetterEscapes(pattern: ParsedPattern): string[] {
  if (pattern.engine !== 'regexp') return [];
  const parser = new RegExpParser(pattern.source, pattern.flags);
  readOrGiveUp(parser);
  return [...parser.bareLetters];
}

function readOrGiveUp(parser: Re2Parser | RegExpParser): Sequence | undefined {
  try {
    return parser.parse();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

function framed(tree: Sequence | undefined, { anchor, wholeWords }: Frame): Sequence {
  if (!tree) return [OPAQUE];
  const inner = wholeWords ? [ASSERTIONS.wordStart, ...tree, ASSERTIONS.wordEnd] : tree;
  if (anchor === 'unanchored') return inner;
  return [ASSERTIONS.textStart, ...inner, ...(anchor === 'both' ? [ASSERTIONS.textEnd] : [])];
}
