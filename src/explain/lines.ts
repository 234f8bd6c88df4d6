// What a pattern asks of lines and their ends, which a text that is read in some way may not give it.
import { complement, contains, MAX_CODE_POINT, overlaps, sizeOf } from '../chars/ranges.js';
import type { Catalog } from '../patterns/catalog.js';
import { WordBit } from '../patterns/words.js';
import { type Node, partsOf, type Sequence, someNode } from '../syntax/tree.js';
import { Test } from '../text/boundaries.js';
import { matchesEverything } from './warnings.js';

const [TAB, NEWLINE, FORM_FEED, RETURN, SPACE] = Buffer.from('\t\n\f\r ');

function wordOf({ data: { words } }: Catalog, pattern: number): Uint8Array {
  return words.bytes.subarray(words.starts[pattern], words.starts[pattern + 1]);
}

/** Whether each match holds one of `codes`, which are line ends. */
function needs(sequence: Sequence, codes: readonly number[]): boolean {
  return sequence.some((node) => {
    if (node.kind === 'char') {
      const { possible } = node.set;
      return (
        possible.length > 0 &&
        possible.every((code) => codes.includes(code)) &&
        !overlaps(possible, NEWLINE + 1, RETURN - 1)
      );
    }
    if (node.kind === 'repeat') return node.min > 0 && needs(node.body, codes);
    if (node.kind === 'look') return !node.negated && needs(node.body, codes);
    return node.kind === 'choice' && node.branches.every((branch) => needs(branch, codes));
  });
}

function needsOneOf(catalog: Catalog, pattern: number, codes: readonly number[]): boolean {
  if (!catalog.isWord(pattern)) return needs(catalog.parsed(pattern).tree, codes);
  const { bytes, starts } = catalog.data.words;
  for (let at = starts[pattern]; at < starts[pattern + 1]; at++)
    if (bytes[at] <= RETURN && codes.includes(bytes[at])) return true;
  return false;
}

const [LINE_ENDS, RETURNS] = [[NEWLINE, RETURN], [RETURN]];

/** Whether each of its matches holds a line end. */
export function spansLines(catalog: Catalog, pattern: number): boolean {
  return needsOneOf(catalog, pattern, LINE_ENDS);
}

export function needsReturn(catalog: Catalog, pattern: number): boolean {
  return needsOneOf(catalog, pattern, RETURNS);
}

function takesText(sequence: Sequence): boolean {
  return sequence.some(
    (node) =>
      node.kind === 'char' ||
      node.kind === 'opaque' ||
      (node.kind !== 'look' && partsOf(node).some(takesText)),
  );
}

export function matchesOnlyEmpty(catalog: Catalog, pattern: number): boolean {
  return !catalog.isWord(pattern) && !takesText(catalog.parsed(pattern).tree);
}

const DOT_MAY_LACK = [NEWLINE, RETURN, 0x2028, 0x2029];

/** Whether `node` takes all that a dot does. */
function takesAny(node: Node): boolean {
  if (node.kind !== 'char') return false;
  const lacking = complement(node.set.possible);
  return lacking.every((code) => DOT_MAY_LACK.includes(code)) && sizeOf(lacking) <= DOT_MAY_LACK.length;
}

const takesNewline = (node: Node): boolean => node.kind === 'char' && contains(node.set.possible, NEWLINE);

/**
 * Whether it takes the newline by name, or as any character at all, as `(?s).` and `(?:.|\s)` do. A negated class,
 * a range and `\s` take it unasked, and the form feed with it.
 */
function asksForNewline(node: Node): boolean {
  if (node.kind === 'choice') {
    const chars = node.branches.flatMap((branch) => (branch.length === 1 ? branch : []));
    return chars.some(takesAny) && chars.some(takesNewline);
  }
  if (node.kind !== 'char' || !takesNewline(node)) return false;
  const { possible } = node.set;
  if (takesAny(node)) return contains(possible, RETURN);
  return !contains(possible, FORM_FEED) && !contains(possible, MAX_CODE_POINT);
}

/** Whether it is written to match across lines, but need not. */
export function passesLines(catalog: Catalog, pattern: number): boolean {
  return (
    !catalog.isWord(pattern) &&
    someNode(catalog.parsed(pattern).tree, asksForNewline) &&
    !spansLines(catalog, pattern)
  );
}

export function crossesLines(catalog: Catalog, pattern: number): boolean {
  return spansLines(catalog, pattern) || passesLines(catalog, pattern);
}

const EDGES: readonly Test[] = [Test.TextStart, Test.TextEnd, Test.LineStart, Test.LineEnd];

function fitsBlank(sequence: Sequence): boolean {
  return sequence.every((node) => {
    if (node.kind === 'char') {
      const { possible } = node.set;
      return (
        (overlaps(possible, TAB, TAB) || overlaps(possible, SPACE, SPACE)) && !overlaps(possible, 0x21, 0x7e)
      );
    }
    if (node.kind === 'assertion') return EDGES.includes(node.test);
    if (node.kind === 'repeat') return node.min === 0 || fitsBlank(node.body);
    return node.kind === 'choice' && node.branches.some(fitsBlank);
  });
}

/** Whether it asks for an empty text or for white space, and not merely for anything. */
export function seeksBlank(catalog: Catalog, pattern: number): boolean {
  const { bytes, starts } = catalog.data.words;
  if (catalog.isWord(pattern))
    return (
      bytes[starts[pattern]] <= SPACE &&
      wordOf(catalog, pattern).every((byte) => byte === SPACE || byte === TAB)
    );
  const { tree } = catalog.parsed(pattern);
  return fitsBlank(tree) && !matchesEverything(tree);
}

/** Whether it has an anchor for a whole text's start or end. */
export function hasTextAnchor(catalog: Catalog, pattern: number): boolean {
  if (catalog.isWord(pattern))
    return (catalog.data.words.bits[pattern] & (WordBit.AtStart | WordBit.AtEnd)) !== 0;
  const isAnchor = (node: Node): boolean =>
    node.kind === 'assertion' && (node.test === Test.TextStart || node.test === Test.TextEnd);
  return someNode(catalog.parsed(pattern).tree, isAnchor);
}
