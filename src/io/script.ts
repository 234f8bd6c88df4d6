// The new form of a piece, as stretches of its bytes and new texts. It can be sent to another thread.
import { IntList } from '../common/int-list.js';
import type { Parts } from '../common/parts.js';
import { Fault } from './input-error.js';
import type { Place } from './text/shifts.js';

export interface Script {
  /** Pairs: [start, end] for bytes that stay, or [~index into `texts`, the offset at which it is put]. */
  readonly steps: Int32Array;
  readonly texts: readonly string[];
  /** Whether it puts quotes round a cell that had none. */
  readonly encloses: boolean;
}

/** How a text is written in a piece. Both may throw a Fault. */
export interface Notation {
  readonly place: Place;
  escape(text: string): string;
}

export class ScriptWriter {
  private readonly steps = new IntList();
  private readonly texts = new Map<string, number>();
  /** The piece's bytes up to here are dealt with. */
  private done = 0;
  private encloses = false;

  /**
   * Puts `parts` in place of the piece's bytes from `start` to `end`, with `edge` on both sides. Calls come in
   * order. If it throws, nothing is changed.
   */
  splice(start: number, end: number, parts: Parts, { place, escape: escaped }: Notation, edge = ''): void {
    if (start < this.done)
      throw new Fault('the text stands before that of an earlier record, so it cannot be rewritten');
    const { steps } = this;
    const [length, lastEnd] = [steps.length, steps.values[Math.max(0, steps.length - 1)]];
    let position = start;
    const keep = (from: number, to: number): void => {
      if (from >= to) return;
      position = place(to);
      this.keep(place(from), position);
    };
    try {
      this.keep(this.done, start);
      this.put(edge, start);
      parts({ keep, put: (text) => this.put(escaped(text), position) });
      this.put(edge, position);
    } catch (error) {
      steps.length = length;
      steps.values[Math.max(0, length - 1)] = lastEnd;
      throw error;
    }
    this.done = end;
    this.encloses ||= edge !== '';
  }

  /** For the piece's first `length` bytes, or for none if it has gone past those. */
  finish(length: number): Script {
    if (length < this.done) this.steps.length = 0;
    else this.keep(this.done, length);
    return { steps: this.steps.copy(), texts: [...this.texts.keys()], encloses: this.encloses };
  }

  private keep(start: number, end: number): void {
    const { steps } = this;
    if (start >= end) return;
    if (steps.length > 0 && steps.values[steps.length - 2] >= 0 && steps.values[steps.length - 1] === start)
      steps.values[steps.length - 1] = end;
    else {
      steps.push(start);
      steps.push(end);
    }
  }

  private put(text: string, position: number): void {
    const { texts, steps } = this;
    if (text === '') return;
    const index = texts.get(text) ?? texts.size;
    if (index === texts.size) texts.set(text, index);
    steps.push(~index);
    steps.push(position);
  }
}
