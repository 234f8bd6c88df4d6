import { IntList } from '../common/int-list.js';
import type { Alphabet } from './alphabet.js';
import { NONE, ROOT } from './automaton.js';

/**
 * The literals as a tree of byte classes, but for one thing: all spellings of a character lead to
 * the same node. So ignoring case costs a few nodes a character, and no cross product.
 */
export class Trie {
  /** By node. */
  readonly literal = new IntList();
  readonly firstEdge = new IntList();
  /** By edge. A node's edges form a list through `nextEdge`. */
  readonly label = new IntList();
  readonly target = new IntList();
  readonly nextEdge = new IntList();
  /** Bytes in the longest spelling of any literal. */
  longest = 0;

  constructor(literals: readonly string[], alphabet: Alphabet) {
    this.addNode();
    literals.forEach((literal, id) => {
      let node = ROOT;
      let length = 0;
      for (const char of literal) {
        const encodings = alphabet.encode(char.codePointAt(0) ?? 0);
        node = this.addChar(node, encodings);
        length += encodings.reduce((most, encoding) => Math.max(most, encoding.length), 0);
      }
      this.literal.values[node] = id;
      this.longest = Math.max(this.longest, length);
    });
  }

  get size(): number {
    return this.literal.length;
  }

  private addChar(from: number, encodings: readonly (readonly number[])[]): number {
    const known = this.size;
    let to = NONE;
    for (const encoding of encodings) {
      let node = from;
      for (let i = 0; i < encoding.length - 1; i++) node = this.child(node, encoding[i], NONE);
      to = this.child(node, encoding[encoding.length - 1], to);
      if (to < known) break;
    }
    return to;
  }

  /** Follows an edge. If it is missing, it is added: to `target`, or for NONE to a new node. */
  private child(node: number, label: number, target: number): number {
    const first = this.firstEdge.values[node];
    for (let edge = first; edge !== NONE; edge = this.nextEdge.values[edge]) {
      if (this.label.values[edge] === label) return this.target.values[edge];
    }
    const to = target === NONE ? this.addNode() : target;
    this.label.push(label);
    this.target.push(to);
    this.firstEdge.values[node] = this.nextEdge.push(first);
    return to;
  }

  private addNode(): number {
    this.firstEdge.push(NONE);
    return this.literal.push(NONE);
  }
}
