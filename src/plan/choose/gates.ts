// A *gate* is a few bytes near a hit that every match there has: no word character just outside its ends, and a capital.
// Most hits of a short word lie inside other words, and the gate refuses them without a look at the pattern.
import { type Cut, type Direction, nodesOn } from '../../analysis/path.js';
import { WordBit, type Words } from '../../patterns/words.js';
import type { Node } from '../../syntax/tree.js';
import { isWordByte, Test } from '../../text/boundaries.js';

/**
 * Its fields in an entry's bits. Each is a distance from the hit, in characters that are ASCII unless they are spelled
 * oddly, and 1 for the nearest. 0 asks nothing.
 */
export const enum Gate {
  /** Before the hit and after it: a byte that is no word character of ASCII, or the document's edge. */
  Before = 16,
  After = 20,
  /** Before the hit: a capital letter. */
  Capital = 24,
  Mask = 15,
}

const isCapital = (byte: number): boolean => byte >= 0x41 && byte <= 0x5a;

const field = (shift: Gate, distance: number): number => (distance <= Gate.Mask ? distance << shift : 0);

/** For a hit that ends at `cut` in the words' bytes. */
export function gateOfWord({ bytes, starts, bits }: Words, pattern: number, cut: number): number {
  const start = starts[pattern];
  const end = starts[pattern + 1];
  let first = cut;
  let last = cut;
  let capital = 0;
  for (; first > start && bytes[first - 1] < 0x80; first--)
    if (capital === 0 && isCapital(bytes[first - 1])) capital = cut - first + 1;
  while (last < end && bytes[last] < 0x80) last++;
  const has = (wanted: number, byte: number): boolean =>
    (bits[pattern] & (wanted | WordBit.WholeWord)) !== 0 && isWordByte(byte);
  return (
    field(Gate.Capital, capital) |
    (first === start && has(WordBit.BoundaryBefore, bytes[start]) ? field(Gate.Before, cut - start + 1) : 0) |
    (last === end && has(WordBit.BoundaryAfter, bytes[end - 1]) ? field(Gate.After, end - cut + 1) : 0)
  );
}

export function gateOfCut({ before, after }: Cut): number {
  const [backward, forward] = [nodesOn(before, 'backward', Gate.Mask), nodesOn(after, 'forward', Gate.Mask)];
  const capital = backward.findIndex((node) => !isPlain(node) || isAmong(node, isCapital));
  return (
    (capital >= 0 && isPlain(backward[capital]) ? field(Gate.Capital, capital + 1) : 0) |
    field(Gate.Before, edgeOf(backward, undefined, 'backward')) |
    field(Gate.After, edgeOf(forward, backward[0], 'forward'))
  );
}

/** The distance of the byte beyond a boundary, if only plain characters lie between. `behind` is the node on the other side of the cut. */
function edgeOf(nodes: readonly Node[], behind: Node | undefined, direction: Direction): number {
  const index = nodes.findIndex((node) => !isPlain(node));
  const [edge, inner] = [nodes[index], nodes[index - 1] ?? behind];
  const wholeWord = direction === 'forward' ? Test.WordEnd : Test.WordStart;
  const isEdge = edge?.kind === 'assertion' && (edge.test === Test.Boundary || edge.test === wholeWord);
  return isEdge && inner && isAmong(inner, isWordByte) ? index + 1 : 0;
}

/** Whether it is one character that may be ASCII. Where it is not, the gate lets the hit pass. */
const isPlain = (node: Node): boolean => node.kind === 'char' && node.set.possible[0] < 0x80;

/** Whether it is a character of which all that is ASCII passes `test`. */
function isAmong(node: Node, test: (byte: number) => boolean): boolean {
  if (node.kind !== 'char' || !isPlain(node)) return false;
  const { possible } = node.set;
  for (let i = 0; possible[i] < 0x80; i += 2)
    for (let byte = possible[i]; byte <= Math.min(0x7f, possible[i + 1]); byte++)
      if (!test(byte)) return false;
  return true;
}
