// The engine for a whole word on RE2's dialect. RE2 has no lookarounds, so it could not try a pattern's other ways.
import { extentOfSequence } from '../../analysis/extent.js';
import { NONE } from '../../common/int-list.js';
import { markedTree, type ParsedPattern } from '../../syntax/parse.js';
import { canStartWord } from '../../text/boundaries.js';
import type { Subject } from '../../text/subject.js';
import { type Engine, type Spans, Want } from '../engine.js';
import { Nfa } from '../nfa.js';
import { re2Property } from '../properties.js';
import { DeadEnds } from './dead-ends.js';
import { HERE, type Stage, WordMachine } from './word-machine.js';

/** The machines of a thread are dropped together once they have grown by this much. */
const MACHINE_BYTES = 32 << 20;

/** By engine: its machines without slots, without groups, and with them. */
let machines = new WeakMap<WordEngine, WordMachine[]>();
let machineBytes = 0;

function grown(bytes: number): void {
  machineBytes += bytes;
  if (machineBytes < MACHINE_BYTES) return;
  machines = new WeakMap();
  machineBytes = 0;
}

/** On a longer text RE2 is asked first, which is quicker to say no. */
const SHORT_BYTES = 200;

/** The search from all starts at once may work out so many steps, and one more for so many bytes. */
const FREE_STEPS = 1000;
const BYTES_PER_STEP = 2000;

/** Most starts fail sooner than this, and are not worth a dead end. */
const LEAST_NOTED = 16;

/** The positions of the current stage's threads, and room for those of the next. */
const positions = [new Int32Array(16), new Int32Array(16)];

const positionOf = (source: number, before: Int32Array, here: number): number =>
  source >= 0 ? before[source] : source === HERE ? here : NONE;

/**
 * One pass from all starts at once says whether there is a match, and about where. The starts from there on are then
 * tried in turn. Each reads on while a way that is preferred may still match, and leaves the threads that came to nothing
 * as dead ends, which no later one follows again. That keeps the time for all of a text's matches linear.
 */
export class WordEngine implements Engine {
  private readonly nfa: Nfa;
  private readonly slots: number;
  private readonly maxLength: number;
  /** For a pattern such as `.{80}`, threads from all starts combine in too many ways, and that pass is given up. */
  private stepsLeft = FREE_STEPS;

  /** `anywhere` runs the pattern without the edges of a word. */
  constructor(
    pattern: ParsedPattern,
    private readonly anywhere: Engine,
  ) {
    const { tree, groups } = markedTree(pattern, re2Property);
    this.nfa = new Nfa(tree, 'forward');
    this.slots = 2 + 2 * groups;
    this.maxLength = extentOfSequence(tree).maxLength;
  }

  test(subject: Subject): boolean {
    if (this.isRuledOut(subject)) return false;
    const { isSure, from } = this.firstPass(subject.bytes, 0, subject.length);
    return isSure || this.tryStarts(subject.bytes, from, subject.length, 2, new DeadEnds()) !== undefined;
  }

  search(
    subject: Subject,
    from: number,
    end: number,
    want: Want,
    deadEnds = new DeadEnds(),
  ): Spans | undefined {
    const { bytes } = subject;
    if (from === 0 && end === bytes.length && this.isRuledOut(subject)) return undefined;
    const slots = want === Want.Groups ? this.slots : 2;
    return this.tryStarts(bytes, this.firstPass(bytes, from, end).from, end, slots, deadEnds);
  }

  private isRuledOut(subject: Subject): boolean {
    return subject.length > SHORT_BYTES && !this.anywhere.test(subject);
  }

  /** No match starts before the `from` that it gives. */
  private firstPass(bytes: Buffer, from: number, end: number): { isSure: boolean; from: number } {
    let machine = this.machineFor(0);
    let stage = machine.firstAt(bytes, from);
    let started = from;
    for (let at = from; at <= end; at++) {
      at = machine.skim(stage, bytes, at, end);
      stage = machine.stage as Stage;
      if (stage.threads.length === 0) started = at;
      else if (machine.started !== NONE) started = machine.started;
      let step = machine.knownStep(stage, bytes, at);
      if (!step) {
        if (this.stepsLeft + (at - from) / BYTES_PER_STEP < 1) return { isSure: false, from: started };
        this.stepsLeft--;
        machine = this.machineFor(0);
        step = machine.learnStep(machine.stageOf(stage, bytes, at), bytes, at);
      }
      if (step.match)
        return this.passed(at - from, { isSure: true, from: Math.max(started, at - this.maxLength) });
      stage = step.to;
    }
    return this.passed(end - from, { isSure: false, from: Infinity });
  }

  private passed<T>(bytes: number, result: T): T {
    this.stepsLeft = Math.min(FREE_STEPS, this.stepsLeft + bytes / BYTES_PER_STEP);
    return result;
  }

  private tryStarts(
    bytes: Buffer,
    from: number,
    end: number,
    slots: number,
    deadEnds: DeadEnds,
  ): Spans | undefined {
    for (let at = from; at <= end; at++) {
      const found = canStartWord(bytes, at, 0, bytes.length) && this.matchAt(bytes, at, end, slots, deadEnds);
      if (found) return this.passed(at - from, found);
    }
    return this.passed(Math.max(0, end - from), undefined);
  }

  private matchAt(
    bytes: Buffer,
    start: number,
    end: number,
    slots: number,
    deadEnds: DeadEnds,
  ): Spans | undefined {
    let machine = this.machineFor(slots);
    let stage = machine.firstAt(bytes, start);
    let best: Spans | undefined;
    /** The stages at the marks since the start or the best match. */
    let trail: [at: number, stage: Stage][] = [];
    deadEnds.startAt(start);
    for (let at = start; at <= end; at++) {
      const mark = deadEnds.markFrom(Math.max(at, start + LEAST_NOTED));
      at = machine.skim(stage, bytes, at, Math.min(end, mark));
      stage = machine.stage as Stage;
      if (machine.started !== NONE) positions[0][0] = machine.started;
      let step = machine.knownStep(stage, bytes, at);
      if (!step) {
        machine = this.machineFor(slots);
        step = machine.learnStep(machine.stageOf(stage, bytes, at), bytes, at);
      }
      if (step.match) {
        best ??= [];
        for (let slot = 0; slot < slots; slot++) best[slot] = positionOf(step.match[slot], positions[0], at);
        if (trail.length > 0) trail = [];
      }
      if (step.sources) moveOn(step.sources, at);
      stage = step.to;
      if (stage.threads.length === 0) break;
      // A match that starts at `end` lies in the next window, so its threads are not dead.
      if (at !== mark || at === end) continue;
      if (deadEnds.hasAll(at, stage.threads)) break;
      trail.push([at, stage]);
    }
    for (const [at, { threads }] of trail) deadEnds.add(at, threads);
    return best;
  }

  private machineFor(slots: number): WordMachine {
    const own = machines.get(this) ?? [];
    if (own.length === 0) machines.set(this, own);
    own[Math.min(2, slots / 2)] ??= new WordMachine(this.nfa, slots, grown);
    return own[Math.min(2, slots / 2)];
  }
}

function moveOn(sources: readonly number[], here: number): void {
  const before = positions[0];
  const after = positions[1].length < sources.length ? new Int32Array(2 * sources.length) : positions[1];
  for (let i = 0; i < sources.length; i++) after[i] = positionOf(sources[i], before, here);
  positions[0] = after;
  positions[1] = before;
}
