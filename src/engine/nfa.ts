// A pattern as an automaton whose threads all advance together, in linear time. It does what RE2 cannot be asked to.

import { extentOfSequence } from '../analysis/extent.js';
import type { Direction } from '../analysis/path.js';
import type { Char, Node, Opaque, Repeat, Sequence } from '../syntax/tree.js';
import { holds, type Test } from '../text/boundaries.js';

export type State =
  | { readonly kind: 'read'; readonly node: Char | Opaque; readonly next: number }
  | { readonly kind: 'assert'; readonly test: Test; readonly next: number }
  | { readonly kind: 'mark'; readonly slot: number; readonly next: number }
  /** `next` is preferred. */
  | { readonly kind: 'split'; next: number; other: number }
  | { readonly kind: 'accept' };

/** A way through the pattern, which has come to `state` at position `at`. */
export interface Thread {
  readonly state: number;
  readonly at: number;
  readonly spans: readonly number[];
}

/** It is built as RE2 builds its own, so that the two prefer the same ways. */
export class Nfa {
  readonly states: State[] = [{ kind: 'accept' }];
  readonly first: number;
  /** By state, the latest round that reached it. */
  private readonly reached: Float64Array;
  private round = 0;

  constructor(
    tree: Sequence,
    private readonly direction: Direction,
  ) {
    this.first = this.sequence(tree, 0);
    this.reached = new Float64Array(this.states.length);
  }

  /** Starts on a new position, at which each state is given to the first thread that reaches it. */
  nextRound(): void {
    this.round++;
  }

  /** Appends to `ready`, best first, the threads that `thread` becomes without reading. */
  follow(thread: Thread, bytes: Buffer, ready: Thread[]): void {
    const { at } = thread;
    const pending = [thread];
    for (let top = pending.pop(); top; top = pending.pop()) {
      let { state: index, spans } = top;
      while (this.reached[index] !== this.round) {
        this.reached[index] = this.round;
        const state = this.states[index];
        if (state.kind === 'read' || state.kind === 'accept') {
          ready.push({ state: index, at, spans });
          break;
        }
        if (state.kind === 'split') pending.push({ state: state.other, at, spans });
        else if (state.kind === 'mark')
          spans = state.slot < spans.length ? spans.with(state.slot, at) : spans;
        else if (!holds(state.test, bytes, at, 0, bytes.length)) break;
        index = state.next;
      }
    }
  }

  /** Each of these adds the states for its part, which leads on to `next`, and returns the first. */
  private sequence(sequence: Sequence, next: number): number {
    let first = next;
    for (const node of this.direction === 'forward' ? sequence.toReversed() : sequence)
      first = this.node(node, first);
    return first;
  }

  private node(node: Node, next: number): number {
    switch (node.kind) {
      case 'choice':
        return node.branches
          .map((branch) => this.sequence(branch, next))
          .reduceRight((other, first) => this.add({ kind: 'split', next: first, other }));
      case 'repeat':
        return this.repeat(node, next);
      case 'assertion':
        return this.add({ kind: 'assert', test: node.test, next });
      case 'mark':
        return this.add({ kind: 'mark', slot: node.slot, next });
      case 'look':
        return next;
      default:
        return this.add({ kind: 'read', node, next });
    }
  }

  private repeat({ body, min, max, lazy }: Repeat, next: number): number {
    const either = (turn: number): State & { kind: 'split' } =>
      lazy ? { kind: 'split', next, other: turn } : { kind: 'split', next: turn, other: next };
    let first = next;
    let required = min;
    if (max === Infinity) {
      const loop = this.add(either(next));
      const turn = this.sequence(body, loop);
      this.states[loop] = either(turn);
      if (required-- > 0) first = turn;
      else first = extentOfSequence(body).canBeEmpty ? this.add(either(turn)) : loop;
    } else for (let turn = min; turn < max; turn++) first = this.add(either(this.sequence(body, first)));
    for (; required > 0; required--) first = this.sequence(body, first);
    return first;
  }

  private add(state: State): number {
    return this.states.push(state) - 1;
  }
}
