// The new form of a piece, as stretches of its bytes and new texts. It can be sent to another thread.
import { IntList } from '../common/int-list.js';
import type { Part } from '../common/types.js';
import type { Place } from './text/shifts.js';

export interface Script {
  /** Pairs: [start, end] for bytes that stay, or [~index into `texts`, the offset at which it is put]. */
  readonly steps: Int32Array;
  readonly texts: readonly string[];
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

  /**
   * Puts `parts` in place of the piece's bytes from `start` to `end`, with `edge` on both sides. Calls come in
   * order. If it throws, nothing is changed.
   */
  splice(
    start: number,
    end: number,
    parts: readonly Part[],
    { place, escape: escaped }: Notation,
    edge = '',
  ): void {
    const placed = parts.map(
      (part): Part => (typeof part === 'string' ? escaped(part) : [place(part[0]), place(part[1])]),
    );
    this.keep(this.done, start);
    this.put(edge, start);
    let position = start;
    for (const part of placed) {
      if (typeof part === 'string') this.put(part, position);
      else {
        this.keep(part[0], part[1]);
        position = part[1];
      }
    }
    this.put(edge, position);
    this.done = end;
  }

  /** For the piece's first `length` bytes. */
  finish(length: number): Script {
    this.keep(this.done, length);
    return { steps: this.steps.copy(), texts: [...this.texts.keys()] };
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
