// The engine for a whole word on RE2's dialect. RE2 has no lookarounds, so it could not try a pattern's other ways.
import { contains, MAX_CODE_POINT, overlaps } from '../chars/ranges.js';
import { markedTree, type ParsedPattern, parseForRe2 } from '../syntax/parse.js';
import type { Char, Opaque } from '../syntax/tree.js';
import { canStartWord } from '../text/boundaries.js';
import type { Subject } from '../text/subject.js';
import { decodeAt, encodedLength, INVALID, isContinuation } from '../text/utf8.js';
import { type Engine, type Spans, Want } from './engine.js';
import { Nfa, type Thread } from './nfa.js';
import { re2Property } from './properties.js';
import { type Re2, re2 } from './re2.js';

const judges = new WeakMap<Char, Re2>();

/** How many bytes `node` reads at `at`, or 0 if it does not fit. Where the tree is unsure, RE2 is asked. */
function lengthRead(node: Char | Opaque, bytes: Buffer, at: number): number {
  if (node.kind === 'opaque') return 1;
  const { certain, possible } = node.set;
  const codePoint = decodeAt(bytes, at, bytes.length);
  if (codePoint === INVALID) {
    if (isContinuation(bytes[at]) || !overlaps(possible, 0x80, MAX_CODE_POINT)) return 0;
  } else if (contains(certain, codePoint)) return encodedLength(codePoint);
  else if (!contains(possible, codePoint)) return 0;
  let judge = judges.get(node);
  if (!judge) {
    const { pattern } = parseForRe2(
      node.source,
      '',
      { anchor: 'unanchored', wholeWords: false },
      re2Property,
    );
    judge = new (re2())(pattern.source, 'uy');
    judges.set(node, judge);
  }
  judge.lastIndex = at;
  return judge.test(bytes) ? judge.lastIndex - at : 0;
}

export class WordEngine implements Engine {
  private readonly nfa: Nfa;
  private readonly slots: number;

  /** `anywhere` runs the pattern without the edges of a word. */
  constructor(
    pattern: ParsedPattern,
    private readonly anywhere: Engine,
  ) {
    const { tree, groups } = markedTree(pattern, re2Property);
    this.nfa = new Nfa(tree, 'forward');
    this.slots = 2 + 2 * groups;
  }

  test(subject: Subject): boolean {
    return this.anywhere.test(subject) && this.search(subject, 0, subject.length, Want.End) !== undefined;
  }

  search({ bytes }: Subject, from: number, end: number, want: Want): Spans | undefined {
    const { nfa } = this;
    const blank: Spans = Array(want === Want.Groups ? this.slots : 2).fill(-1);
    let best: Spans | undefined;
    /** Best first. One that has read a character of several bytes keeps its rank while it waits. */
    let threads: Thread[] = [];
    for (let at = from; at <= end && (threads.length > 0 || !best); at++) {
      if (!best && canStartWord(bytes, at, 0, bytes.length))
        threads.push({ state: nfa.first, at, spans: blank.with(0, at) });
      if (threads.length === 0) continue;
      const ready: Thread[] = [];
      nfa.nextRound();
      for (const thread of threads) {
        if (thread.at > at) ready.push(thread);
        else nfa.follow(thread, bytes, ready);
      }
      threads = [];
      for (const thread of ready) {
        const state = nfa.states[thread.state];
        if (thread.at > at) threads.push(thread);
        else if (state.kind === 'read') {
          const length = at < end ? lengthRead(state.node, bytes, at) : 0;
          if (length > 0) threads.push({ state: state.next, at: at + length, spans: thread.spans });
        } else {
          best = thread.spans.with(1, at);
          break;
        }
      }
    }
    return best;
  }
}
