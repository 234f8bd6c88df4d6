// Finds every place where a pattern can start, in one pass backward, without asking where the matches end.
import { contains, MAX_CODE_POINT, overlaps } from '../chars/ranges.js';
import { markedTree, type ParsedPattern } from '../syntax/parse.js';
import { ANY_BYTE, OPAQUE, someNode } from '../syntax/tree.js';
import { decodeBefore, encodedLength, INVALID, isInsideChar } from '../text/utf8.js';
import { Nfa, type Thread } from './nfa.js';
import { re2Property } from './properties.js';

/** Holds each start of a match that is not empty, and on well-formed text hardly any other position. */
export class Starts {
  private readonly bits: Uint8Array;

  /** For a pattern on RE2, and the positions of `bytes` from `from` on. */
  constructor(pattern: ParsedPattern, bytes: Buffer, from: number) {
    this.bits = new Uint8Array((bytes.length >> 3) + 1);
    const { tree } = markedTree(pattern, re2Property);
    if (someNode(tree, (node) => node === OPAQUE)) this.bits.fill(0xff);
    else
      this.mark(
        new Nfa(tree, 'backward'),
        someNode(tree, (node) => node === ANY_BYTE),
        bytes,
        from,
      );
  }

  /** The first from `position` on, or Infinity. */
  from(position: number): number {
    const { bits } = this;
    for (let at = position; at < 8 * bits.length; at++) if (bits[at >> 3] & (1 << (at & 7))) return at;
    return Infinity;
  }

  private mark(nfa: Nfa, splitsChars: boolean, bytes: Buffer, from: number): void {
    let threads: Thread[] = [];
    for (let at = bytes.length; at >= from; at--) {
      const ready: Thread[] = [];
      nfa.nextRound();
      for (const thread of threads) if (thread.at === at) nfa.follow(thread, bytes, ready);
      if (ready.some(({ state }) => nfa.states[state].kind === 'accept')) this.bits[at >> 3] |= 1 << (at & 7);
      if (at === 0) break;
      if (splitsChars || !isInsideChar(bytes, at, 0, bytes.length))
        nfa.follow({ state: nfa.first, at, spans: [] }, bytes, ready);
      threads = threads.filter((thread) => thread.at < at);
      const codePoint = decodeBefore(bytes, at, 0);
      for (const { state: index, spans } of ready) {
        const state = nfa.states[index];
        if (state.kind !== 'read') continue;
        const read = (length: number): number => threads.push({ state: state.next, at: at - length, spans });
        if (state.node.kind === 'opaque') read(1);
        else if (codePoint !== INVALID) {
          if (contains(state.node.set.possible, codePoint)) read(encodedLength(codePoint));
        } else if (overlaps(state.node.set.possible, 0x80, MAX_CODE_POINT)) {
          // RE2 may take a malformed sequence for a character.
          for (let length = 2; length <= Math.min(4, at); length++)
            if (bytes[at - length] >= 0xc2) read(length);
        }
      }
    }
  }
}
