// What a pattern asks of lines and their ends, which a text that is read in some way may not give it.
import { complement, contains, normalize, overlaps, type Ranges } from '../chars/ranges.js';
import { textAt } from '../common/text-list.js';
import type { Catalog } from '../patterns/catalog.js';
import { WordBit } from '../patterns/words.js';
import { type Node, partsOf, type Sequence, someNode } from '../syntax/tree.js';
import { Test } from '../text/boundaries.js';
import { decodeAt } from '../text/utf8.js';
import { matchesEverything } from './warnings.js';

const [NEWLINE, RETURN] = Buffer.from('\n\r');

/** Whether it takes a character in every match. */
const isText = (node: Node): boolean =>
  node.kind === 'char' ||
  ((node.kind === 'choice' || (node.kind === 'repeat' && node.min > 0)) &&
    partsOf(node).every((part) => part.some(isText)));

/** Whether each match holds one of `codes`, which are line ends. */
function needs(sequence: Sequence, codes: readonly number[]): boolean {
  return sequence.some((node, i) => {
    // Only a line end can follow a `$`, or come before a `^`.
    if (node.kind === 'assertion') {
      const beyond =
        node.test === Test.LineEnd
          ? sequence.slice(i + 1)
          : node.test === Test.LineStart
            ? sequence.slice(0, i)
            : [];
      return codes.includes(NEWLINE) && beyond.some(isText);
    }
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

/** The characters of a node that is one, or a repeat or a choice of such. */
function charsOf(node: Node): Ranges {
  if (node.kind === 'char') return node.set.possible;
  if (node.kind === 'look') return [];
  return normalize(partsOf(node).flatMap((part) => (part.length === 1 ? charsOf(part[0]) : [])));
}

const takesNewline = (node: Node): boolean => node.kind === 'char' && contains(node.set.possible, NEWLINE);

/** Whether any match of it can hold a newline. */
export function mayHoldNewline(catalog: Catalog, pattern: number): boolean {
  if (catalog.isWord(pattern)) return spansLines(catalog, pattern);
  return someNode(catalog.parsed(pattern).tree, (node) => node.kind === 'opaque' || takesNewline(node));
}

/** As `(?s).`, `[\s\S]` and `(?:.|\s)` do, whose only point is to pass line ends. */
const takesAny = (node: Node): boolean =>
  node.kind !== 'repeat' && someNode([node], takesNewline) && complement(charsOf(node)).length === 0;

/** A negated class, a newline by name, or any other escape. */
const TOKEN = /\[\^\]?(?:\\.|[^\]\\])*\]|(\\n|\n|\\(?:x|u00)0[aA](?!-))|\\./gs;

/** Whether it is written to match across lines, but need not. A negated class, a range and `\s` take the newline unasked. */
export function passesLines(catalog: Catalog, pattern: number): boolean {
  if (catalog.isWord(pattern)) return false;
  const { tree } = catalog.parsed(pattern);
  if (!someNode(tree, takesNewline)) return false;
  const namesNewline = [...textAt(catalog.data.sources, pattern).matchAll(TOKEN)].some(([, named]) => named);
  return (namesNewline || someNode(tree, takesAny)) && !spansLines(catalog, pattern);
}

export function crossesLines(catalog: Catalog, pattern: number): boolean {
  return spansLines(catalog, pattern) || passesLines(catalog, pattern);
}

/** Whether it seems meant for a whole key or certificate, whose marks stand on lines of their own. */
export function seeksBlock(catalog: Catalog, pattern: number): boolean {
  if (catalog.isWord(pattern)) return false;
  const source = textAt(catalog.data.sources, pattern);
  return (
    /(?<![a-z]{2})begin.{4,}(?<![a-z]{2})end/is.test(source) &&
    /(?<!\w)-|key|cert/i.test(source) &&
    (/BEGIN[^|]*END/.test(source) || mayHoldNewline(catalog, pattern)) &&
    !crossesLines(catalog, pattern)
  );
}

/** The commonest of those that make a line blank. */
const SPACES = [...'\t\v\f \xa0\u2002\u2003\u2009\u202f\u3000'].map((char) => char.charCodeAt(0));

const EDGES: readonly Test[] = [Test.TextStart, Test.TextEnd, Test.LineStart, Test.LineEnd];

function fitsBlank(sequence: Sequence): boolean {
  return sequence.every((node) => {
    if (node.kind === 'char') {
      const { possible } = node.set;
      return SPACES.some((code) => contains(possible, code)) && !overlaps(possible, 0x21, 0x7e);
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
      SPACES.includes(decodeAt(bytes, starts[pattern], starts[pattern + 1])) &&
      !/\S/.test(Buffer.from(bytes.subarray(starts[pattern], starts[pattern + 1])).toString()) &&
      !spansLines(catalog, pattern)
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
