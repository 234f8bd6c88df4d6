// The stretches of one document in which each pattern's matches lie.
import { IntList, NONE } from '../common/int-list.js';

/** A window in `words`. Those of a pattern ascend and do not overlap, and each holds all of every match that overlaps it. */
export const enum Window {
  Start,
  /** No match in it starts later. */
  LastStart,
  End,
  /** Whether the window itself is the one and only match in it. */
  Exact,
  Previous,
  Next,
  Size,
}

/** A thread has one document at a time, so its sets share them. */
const words = new IntList();

export class Windows {
  readonly words = words;
  /** The patterns that have any, in no order. */
  readonly patterns = new IntList();
  /** By pattern: its first window and its last, each plus one, or zeros. */
  private readonly bounds: Int32Array;

  constructor(patterns: number) {
    this.bounds = new Int32Array(2 * patterns);
  }

  get count(): number {
    return words.length / Window.Size;
  }

  firstOf(pattern: number): number {
    return this.bounds[2 * pattern] - 1;
  }

  /** The hits that give a pattern's windows must come in the order of the text. */
  add(pattern: number, start: number, lastStart: number, end: number, exact: boolean): void {
    const { bounds } = this;
    let last = bounds[2 * pattern + 1] - 1;
    if (last === NONE) this.patterns.push(pattern);
    words.reserve(Window.Size);
    const { values } = words;
    let window = words.length;
    let [from, latest, to, sure] = [start, lastStart, end, exact];
    for (; last !== NONE && from < values[last + Window.End]; last = values[last + Window.Previous]) {
      sure &&=
        values[last + Window.Exact] === 1 &&
        values[last + Window.Start] === from &&
        values[last + Window.End] === to;
      from = Math.min(from, values[last + Window.Start]);
      latest = Math.max(latest, values[last + Window.LastStart]);
      to = Math.max(to, values[last + Window.End]);
      window = last;
    }
    if (window === words.length) words.length += Window.Size;
    values[window + Window.Start] = from;
    values[window + Window.LastStart] = latest;
    values[window + Window.End] = to;
    values[window + Window.Exact] = Number(sure);
    values[window + Window.Previous] = last;
    values[window + Window.Next] = NONE;
    if (last === NONE) bounds[2 * pattern] = window + 1;
    else values[last + Window.Next] = window;
    bounds[2 * pattern + 1] = window + 1;
  }

  clear(): void {
    const { bounds, patterns } = this;
    for (let i = 0; i < patterns.length; i++) bounds[2 * patterns.values[i] + 1] = 0;
    patterns.length = 0;
    words.release();
  }
}
