import { Unreadable } from './parser.js';
import { type Properties, Re2Parser } from './re2-parser.js';
import { RegExpParser } from './regexp-parser.js';
import { ASSERTIONS, OPAQUE, partsOf, type Sequence } from './tree.js';

export type Anchor = 'unanchored' | 'start' | 'both';

/** A pattern that is ready for planning and for its engine. */
export interface ParsedPattern {
  readonly engine: 're2' | 'regexp';
  /** The text to give the engine, with the anchor in it. */
  readonly source: string;
  readonly flags: string;
  /** Matches at least all that the engine does. */
  readonly tree: Sequence;
  /** Whether it may have capture groups. */
  readonly captures: boolean;
}

export interface Re2Reading {
  readonly pattern: ParsedPattern;
  /** RE2 accepts the pattern if and only if it accepts all of these. Usually there are none. */
  readonly checks: readonly string[];
}

/** RE2 refuses counted repeats that multiply to more than this. */
const MAX_REPEAT = 1000;

/** Well under the 700,000 or so instructions at which RE2 finds a pattern too large. */
const SAFE_PROGRAM_SIZE = 300_000;

/** More instructions than RE2 needs for the members of a property that its CharSet leaves open. */
const PROPERTY_SIZE = 2000;

export function parseForRe2(
  source: string,
  flags: string,
  anchor: Anchor,
  properties: Properties,
): Re2Reading {
  const parser = new Re2Parser(source, flags, properties);
  const tree = readOrGiveUp(parser);
  const spelling = parser.spelling();
  const anchored = anchor === 'unanchored' ? spelling : `\\A(?:${spelling})${anchor === 'both' ? '\\z' : ''}`;
  const pattern: ParsedPattern = {
    engine: 're2',
    source: anchored,
    flags,
    tree: withAnchor(tree, anchor),
    captures: parser.captures || !tree,
  };
  const plain =
    tree && !parser.partial && sizeBound(tree, MAX_REPEAT, parser.hasProperties) < SAFE_PROGRAM_SIZE;
  return { pattern, checks: plain ? [] : [...new Set([spelling, anchored])] };
}

/** `source` must be valid for RegExp with these flags. */
export function parseForRegExp(source: string, flags: string, anchor: Anchor): ParsedPattern {
  const tree = readOrGiveUp(new RegExpParser(source, flags));
  // These mean the text's own ends, also under the m flag.
  const [start, end] = ['^(?<![^])', '$(?![^])'];
  return {
    engine: 'regexp',
    source: anchor === 'unanchored' ? source : `${start}(?:${source})${anchor === 'both' ? end : ''}`,
    flags,
    tree: withAnchor(tree, anchor),
    captures: true,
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

function withAnchor(tree: Sequence | undefined, anchor: Anchor): Sequence {
  if (!tree) return [OPAQUE];
  if (anchor === 'unanchored') return tree;
  return [ASSERTIONS.textStart, ...tree, ...(anchor === 'both' ? [ASSERTIONS.textEnd] : [])];
}

/** An upper bound on RE2's instructions for `sequence`; Infinity if its repeats exceed `repeats`. */
function sizeBound(sequence: Sequence, repeats: number, hasProperties: boolean): number {
  let size = 1;
  for (const node of sequence) {
    if (node.kind === 'char') {
      const { possible } = node.set;
      const ascii = (possible.at(-1) ?? 0) < 0x80;
      size += ascii
        ? possible.length + 1
        : classSizeBound(possible.length) + (hasProperties ? PROPERTY_SIZE : 0);
    } else if (node.kind === 'repeat') {
      const copies = Math.max(1, node.max === Infinity ? node.min : node.max);
      if (copies > repeats) return Infinity;
      size += copies * (sizeBound(node.body, Math.floor(repeats / copies), hasProperties) + 2);
    } else {
      size += 2;
      for (const part of partsOf(node)) size += sizeBound(part, repeats, hasProperties);
    }
  }
  return size;
}

/** RE2 takes about two instructions for each end of a range in a large class, and up to 14 in a small one. */
function classSizeBound(ends: number): number {
  return 5 * ends + Math.min(10 * ends, 500);
}
