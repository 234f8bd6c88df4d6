// The engine for a whole word on RE2's dialect. RE2 has no lookarounds, so it could not try a pattern's other ways.
import { NONE } from '../../common/int-list.js';
import { markedTree, type ParsedPattern } from '../../syntax/parse.js';
import type { Subject } from '../../text/subject.js';
import { type DeadEnds, type Engine, type Spans, Want } from '../engine.js';
import { Nfa } from '../nfa.js';
import { re2Property } from '../properties.js';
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

/** A longer text is first read in a way that is quicker to say no. */
const SHORT_BYTES = 200;

/** Dead ends are noted at the multiples of this. */
const SPACING = 128;

/** The positions of the current stage's threads, and room for those of the next. */
const positions = [new Int32Array(16), new Int32Array(16)];

const positionOf = (source: number, before: Int32Array, here: number): number =>
  source >= 0 ? before[source] : source === HERE ? here : NONE;

/**
 * Having found a match, a search reads on while a way that is preferred may still give another. Where none
 * does, it leaves the threads that it saw there as dead ends, so that no later search follows them again.
 * That keeps the time for all of a text's matches linear.
 */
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
    if (subject.length > SHORT_BYTES && !this.anywhere.test(subject)) return false;
    return this.run(subject.bytes, 0, subject.length, 0) !== undefined;
  }

  search({ bytes }: Subject, from: number, end: number, want: Want, deadEnds?: DeadEnds): Spans | undefined {
    const start = end - from > SHORT_BYTES ? this.run(bytes, from, end, 0)?.[0] : from;
    return start === undefined
      ? undefined
      : this.run(bytes, start, end, want === Want.Groups ? this.slots : 2, deadEnds);
  }

  /** Without `slots` it stops at the first end of any match, and gives only a position before which none starts. */
  private run(
    bytes: Buffer,
    from: number,
    end: number,
    slots: number,
    deadEnds?: DeadEnds,
  ): Spans | undefined {
    let machine = this.machineFor(slots);
    let stage = machine.firstAt(bytes, from);
    let best: Spans | undefined;
    /** The stages at the multiples of SPACING since the best match, up to `at`. */
    let trail: [at: number, stage: Stage][] = [];
    for (let at = from; at <= end; at++) {
      at = machine.skim(
        stage,
        bytes,
        at,
        best && deadEnds ? Math.min(end, SPACING * Math.ceil(at / SPACING)) : end,
      );
      stage = machine.stage as Stage;
      if (machine.started !== NONE) positions[0][0] = machine.started;
      let step = machine.knownStep(stage, bytes, at);
      if (!step) {
        machine = this.machineFor(slots);
        step = machine.learnStep(machine.stageOf(stage, bytes, at), bytes, at);
      }
      if (step.match) {
        best ??= [];
        for (let slot = 0; slot < step.match.length; slot++)
          best[slot] = positionOf(step.match[slot], positions[0], at);
        if (slots === 0) break;
        if (trail.length > 0) trail = [];
      }
      if (step.sources) moveOn(step.sources, at);
      stage = step.to;
      if (!best) continue;
      if (stage.threads.length === 0) break;
      if (!deadEnds || at % SPACING !== 0) continue;
      if (isAmong(stage.threads, deadEnds.get(at))) break;
      trail.push([at, stage]);
    }
    for (const [at, { threads }] of trail) {
      const others = deadEnds?.get(at);
      deadEnds?.set(at, others ? [...new Set([...others, ...threads])] : threads);
    }
    return best;
  }

  private machineFor(slots: number): WordMachine {
    const own = machines.get(this) ?? [];
    if (own.length === 0) machines.set(this, own);
    own[Math.min(2, slots / 2)] ??= new WordMachine(this.nfa, slots, grown);
    return own[Math.min(2, slots / 2)];
  }
}

function isAmong(threads: readonly number[], dead: readonly number[] | undefined): boolean {
  return (
    threads === dead || (dead !== undefined && new Set([...dead, ...threads]).size === new Set(dead).size)
  );
}

function moveOn(sources: readonly number[], here: number): void {
  const before = positions[0];
  const after = positions[1].length < sources.length ? new Int32Array(2 * sources.length) : positions[1];
  for (let i = 0; i < sources.length; i++) after[i] = positionOf(sources[i], before, here);
  positions[0] = after;
  positions[1] = before;
}
