// A whole word's threads as a deterministic automaton, whose steps are worked out when a text first takes them.
import { contains, MAX_CODE_POINT, overlaps } from '../../chars/ranges.js';
import { NONE } from '../../common/int-list.js';
import { parseForRe2 } from '../../syntax/parse.js';
import type { Char, Opaque } from '../../syntax/tree.js';
import { canStartWord, kindOf } from '../../text/boundaries.js';
import {
  decodeAt,
  decodeBefore,
  encodedLength,
  INVALID,
  isContinuation,
  isInsideChar,
  nextBoundary,
} from '../../text/utf8.js';
import { Cached } from '../cache-budget.js';
import type { Nfa, Thread } from '../nfa.js';
import { re2Property } from '../properties.js';
import { type Re2, re2 } from '../re2.js';

/** Where new threads start: at every word, only here, or nowhere. */
export const enum Start {
  Anywhere,
  Here,
  Nowhere,
}

/** The threads at one position of a text, best first. */
export interface Stage {
  /** For each, four times its state in the NFA, plus the bytes that are left of a character that it has read. */
  readonly threads: readonly number[];
  /** For each in turn, its `Spans`: the index of each among the stage's positions, or NONE. Threads share positions, so few steps move any. */
  readonly spans: readonly number[];
  readonly start: Start;
  /** Where its row starts in the machine's table. */
  readonly row: number;
  /** By the class of the position. */
  readonly steps: (Step | undefined)[];
}

/** A *source* says where a position comes from: it is the index of one of the stage before, NONE, or HERE. */
export const HERE = -2;

export interface Step {
  readonly to: Stage;
  /** Those of the new stage's positions, or undefined if they stay where they are. */
  readonly sources: readonly number[] | undefined;
  /** Those of a match that ends here. */
  readonly match: readonly number[] | undefined;
}

const judges = new WeakMap<Char, Cached<Re2>>();

/** How many bytes `node` reads at `at`, or 0 if it does not fit. Where the tree is unsure, RE2 is asked. */
function lengthRead(node: Char | Opaque, bytes: Buffer, at: number): number {
  if (at === bytes.length) return 0;
  if (node.kind === 'opaque') return 1;
  const { certain, possible } = node.set;
  const codePoint = decodeAt(bytes, at, bytes.length);
  if (codePoint === INVALID) {
    if (isContinuation(bytes[at]) || !overlaps(possible, 0x80, MAX_CODE_POINT)) return 0;
  } else if (contains(certain, codePoint)) return encodedLength(codePoint);
  else if (!contains(possible, codePoint)) return 0;
  let judge = judges.get(node);
  if (!judge) {
    const frame = { anchor: 'unanchored', wholeWords: false } as const;
    const { source, tree } = parseForRe2(node.source, '', frame, re2Property).pattern;
    judge = new Cached(tree, () => new (re2())(source, 'uy'));
    judges.set(node, judge);
  }
  return judge.run(4, (sticky) => {
    sticky.lastIndex = at;
    return sticky.test(bytes) ? sticky.lastIndex - at : 0;
  });
}

/** To the last two, the character's `Kind` is added. */
const enum Sort {
  Edge,
  Newline,
  Ascii,
  Wide = 6,
}

/** All that an assertion can ask of the character that holds the byte at `at`. */
function sortOf(bytes: Buffer, at: number): number {
  if (at < 0 || at === bytes.length) return Sort.Edge;
  if (bytes[at] < 0x80) return bytes[at] === 0x0a ? Sort.Newline : Sort.Ascii + kindOf(bytes[at]);
  let end = at + 1;
  while (isInsideChar(bytes, end, 0, bytes.length)) end++;
  return Sort.Wide + kindOf(decodeBefore(bytes, end, 0));
}

const [AT_END, INSIDE, STRAY] = [-2, -3, -4];

/** Positions with the same symbol are alike to every pattern. It is the code point, where a character starts. */
function symbolAt(bytes: Buffer, at: number): number {
  if (at === bytes.length) return AT_END;
  if (isContinuation(bytes[at])) return isInsideChar(bytes, at, 0, bytes.length) ? INSIDE : STRAY;
  const codePoint = decodeAt(bytes, at, bytes.length);
  // RE2 may take a malformed sequence for a character.
  return codePoint === INVALID ? -bytes.readUIntBE(at, nextBoundary(bytes, at + 1) - at) : codePoint;
}

/** Class 0 is none, class 1 is INSIDE, and those past a row take the slow way. */
const ROW = 32;
const INSIDE_CLASS = 1;
const STARTS = 1;

const PAGE = 256;
const placeOf = (char: number, pages: Uint16Array): number => PAGE * pages[char >> 8] + (char & 0xff);

/** Rough bytes: of a step with its stage, and of each number in them; and of a symbol's class. */
const STEP_BYTES = 600;
const NUMBER_BYTES = 16;
const SYMBOL_BYTES = 40;

/** A step depends only on its stage, on the character before it, which stages tell apart, and on its position's class. */
export class WordMachine {
  /** Where `skim` has come to, and the last position at which it has started a thread, or NONE. */
  stage: Stage | undefined;
  started = NONE;
  /**
   * By a stage's row and a class: the next row, where the step is known and does nothing else, and otherwise 0. It has
   * the bit STARTS if the step also starts a thread, which is then the only one with a position.
   */
  private table = new Int32Array(4 * ROW);
  private readonly byRow: Stage[] = [];
  /** By a code point's `placeOf`: its class, if that is known and has a place in a row. Otherwise 0. */
  private common = new Uint8Array(2 * PAGE);
  /** By a code point's high byte: its page in `common`. Latin-1 has the first, and those that the text lacks share the second. */
  private readonly pages = new Uint16Array(PAGE).fill(1, 1);
  private readonly bySymbol = new Map([[INSIDE, INSIDE_CLASS]]);
  private readonly classes = new Map<string, number>();
  private readonly stages = new Map<string, Stage>();
  /** By the sort of the character before: the stage without threads. */
  private readonly firsts: (Stage | undefined)[] = [];
  private readonly reads: readonly (Char | Opaque)[];

  /**
   * With `slots` of `Spans` for each thread, it follows the matches from one start. With none, it starts threads at every
   * word, and has only one position: the last at which it had no thread. It tells `grown` of the memory that it takes.
   */
  constructor(
    private readonly nfa: Nfa,
    private readonly slots: number,
    private readonly grown: (bytes: number) => void,
  ) {
    this.reads = [...new Set(nfa.states.flatMap((state) => (state.kind === 'read' ? state.node : [])))];
  }

  firstAt(bytes: Buffer, at: number): Stage {
    const before = sortOf(bytes, at - 1);
    this.firsts[before] ??= this.stageOf(
      { threads: [], spans: [], start: this.slots === 0 ? Start.Anywhere : Start.Here },
      bytes,
      at,
    );
    return this.firsts[before];
  }

  /** Goes from `stage` over the characters in `[from, to)` that only lead to another stage, and returns where it stops. */
  skim(stage: Stage, bytes: Buffer, from: number, to: number): number {
    const { table, common, pages } = this;
    let { row } = stage;
    // A position that has once been boxed as a double would halve the speed.
    const end = to | 0;
    let at = from | 0;
    let started = NONE;
    while (at < end) {
      let entry: number;
      let length = 1;
      if (bytes[at] < 0x80) entry = table[row + common[bytes[at]]];
      else {
        const char = decodeAt(bytes, at, end);
        if (char === INVALID || char > 0xffff) break;
        entry = table[row + common[placeOf(char, pages)]];
        length = encodedLength(char);
      }
      let next = entry & ~STARTS;
      for (let left = length; left > 1; left--) next = table[next + INSIDE_CLASS];
      if (next === 0) break;
      // A branch here would be mispredicted at every other word, and -0 is no integer.
      started += (at - started) & (0 - (entry & STARTS));
      row = next;
      at += length;
    }
    this.started = started;
    this.stage = this.byRow[row / ROW - 1];
    return at;
  }

  /** The step of `stage` at `at`, if it has been worked out. */
  knownStep(stage: Stage, bytes: Buffer, at: number): Step | undefined {
    return stage.steps[
      (at < bytes.length && bytes[at] < 0x80 && this.common[bytes[at]]) || this.classAt(bytes, at)
    ];
  }

  learnStep(stage: Stage, bytes: Buffer, at: number): Step {
    const [step, known] = [this.stepFrom(stage, bytes, at), this.classAt(bytes, at)];
    const { to, sources, match } = step;
    stage.steps[known] = step;
    const starts = known !== INSIDE_CLASS && sources?.length === 1 && sources[0] === HERE;
    if (
      known < ROW &&
      (!sources || starts) &&
      !match &&
      (to.start === Start.Anywhere || to.threads.length > 0)
    )
      this.table[stage.row + known] = starts ? to.row | STARTS : to.row;
    return step;
  }

  private classAt(bytes: Buffer, at: number): number {
    const symbol = symbolAt(bytes, at);
    const known = this.bySymbol.get(symbol);
    if (known !== undefined) return known;
    const lengths = this.reads.map((node) => lengthRead(node, bytes, at)).join('');
    const key = `${symbol === STRAY ? symbol : sortOf(bytes, at)} ${lengths}`;
    const found = this.classes.get(key) ?? INSIDE_CLASS + 1 + this.classes.size;
    this.classes.set(key, found);
    this.bySymbol.set(symbol, found);
    if (symbol >= 0 && symbol <= 0xffff && found < ROW) this.makeCommon(symbol, found);
    this.grown(SYMBOL_BYTES);
    return found;
  }

  private makeCommon(char: number, known: number): void {
    const { common, pages } = this;
    if (pages[char >> 8] === 1) {
      pages[char >> 8] = common.length / PAGE;
      this.common = enlarged(common, new Uint8Array(common.length + PAGE));
      this.grown(PAGE);
    }
    this.common[placeOf(char, pages)] = known;
  }

  /** Moves the threads of `stage` over the byte at `at`. */
  private stepFrom(stage: Stage, bytes: Buffer, at: number): Step {
    const { nfa, slots } = this;
    // The NFA writes positions, which are not negative, over the indices, which are made so.
    const flipped = (index: number): number => -2 - index;
    const sourcesOf = ({ spans }: Thread): number[] =>
      spans.map((mark) => (mark >= 0 ? HERE : flipped(mark)));
    const threads: Thread[] = stage.threads.map((code, i) => ({
      state: code >> 2,
      at: at + (code & 3),
      spans: stage.spans.slice(i * slots, (i + 1) * slots).map(flipped),
    }));
    if (stage.start !== Start.Nowhere && canStartWord(bytes, at, 0, bytes.length))
      threads.push({
        state: nfa.first,
        at,
        spans: Array.from({ length: slots }, (_, slot) => (slot === 0 ? at : NONE)),
      });
    const ready: Thread[] = [];
    nfa.nextRound();
    // One that has read a character of several bytes keeps its rank while it waits.
    for (const thread of threads) {
      if (thread.at > at) ready.push(thread);
      else nfa.follow(thread, bytes, ready);
    }
    const wasIdle = stage.threads.length === 0;
    const moved: Thread[] = [];
    let match: number[] | undefined;
    for (const thread of ready) {
      const state = nfa.states[thread.state];
      if (thread.at > at) moved.push(thread);
      else if (state.kind === 'read') {
        const length = lengthRead(state.node, bytes, at);
        if (length > 0) moved.push({ state: state.next, at: at + length, spans: thread.spans });
      } else {
        match = slots > 0 ? sourcesOf(thread).with(1, HERE) : [];
        break;
      }
    }
    const codes = moved.map((thread) => 4 * thread.state + thread.at - at - 1);
    const all = moved.flatMap(sourcesOf);
    const sources =
      slots === 0 && wasIdle && moved.length > 0
        ? [HERE]
        : [...new Set(all)].filter((source) => source !== NONE);
    const indices = new Map(sources.map((source, i) => [source, i]));
    const spans = all.map((source) => indices.get(source) ?? NONE);
    const start = stage.start === Start.Anywhere ? stage.start : Start.Nowhere;
    this.grown(STEP_BYTES + NUMBER_BYTES * (spans.length + codes.length));
    return {
      to: this.stageOf({ threads: codes, spans, start }, bytes, Math.min(bytes.length, at + 1)),
      sources: sources.every((source, i) => source === i) ? undefined : sources,
      match,
    };
  }

  /** Its own stage for these threads at `at`. They may be those of another machine. */
  stageOf({ threads, spans, start }: Omit<Stage, 'row' | 'steps'>, bytes: Buffer, at: number): Stage {
    const key = `${sortOf(bytes, at - 1)} ${start} ${threads} ${spans}`;
    let stage = this.stages.get(key);
    if (!stage) {
      stage = { threads, spans, start, row: ROW * (this.byRow.length + 1), steps: [] };
      this.byRow.push(stage);
      this.stages.set(key, stage);
      if (stage.row === this.table.length) this.table = enlarged(this.table, new Int32Array(2 * stage.row));
    }
    return stage;
  }
}

function enlarged<T extends Uint8Array | Int32Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}
