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

/** One pattern's windows: its first, its last, and how many it has made in this document. */
const enum List {
  First,
  Last,
  Count,
  Size,
}

/** A thread has one document at a time, so its sets share them. */
const words = new IntList();

export class Windows {
  readonly words = words;
  /** The patterns that have any, in no order. */
  readonly patterns = new IntList();
  /** By pattern, a `List`. */
  private readonly lists: Int32Array;

  constructor(patterns: number) {
    this.lists = new Int32Array(List.Size * patterns);
  }

  get count(): number {
    return words.length / Window.Size;
  }

  countOf(pattern: number): number {
    return this.lists[List.Size * pattern + List.Count];
  }

  /** These two are for a pattern that has a window. */
  firstOf(pattern: number): number {
    return this.lists[List.Size * pattern + List.First];
  }

  firstEndOf(pattern: number): number {
    return words.values[this.firstOf(pattern) + Window.End];
  }

  /** The hits that give a pattern's windows must come in the order of the text. Returns false if it has been merged with another. */
  add(pattern: number, start: number, lastStart: number, end: number, exact: boolean): boolean {
    const { lists } = this;
    const list = List.Size * pattern;
    const isFirst = lists[list + List.Count] === 0;
    if (isFirst) this.patterns.push(pattern);
    words.reserve(Window.Size);
    const { values } = words;
    let last = isFirst ? NONE : lists[list + List.Last];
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
    const isNew = window === words.length;
    if (isNew) {
      words.length += Window.Size;
      lists[list + List.Count]++;
    }
    values[window + Window.Start] = from;
    values[window + Window.LastStart] = latest;
    values[window + Window.End] = to;
    values[window + Window.Exact] = Number(sure);
    values[window + Window.Previous] = last;
    values[window + Window.Next] = NONE;
    if (last === NONE) lists[list + List.First] = window;
    else values[last + Window.Next] = window;
    lists[list + List.Last] = window;
    return isNew;
  }

  /** Leaves each pattern only its last window. Before that, `take` is given the first and the end of the others, if there are any. */
  keepLast(take: (pattern: number, first: number, end: number) => void): void {
    const { values } = words;
    const kept = this.patterns.toArray().map((pattern) => {
      const last = this.lists[List.Size * pattern + List.Last];
      const previous = values[last + Window.Previous];
      if (previous !== NONE) {
        values[previous + Window.Next] = NONE;
        take(pattern, this.firstOf(pattern), values[previous + Window.End]);
      }
      return { pattern, window: values.slice(last, last + Window.Size) };
    });
    this.clear();
    for (const { pattern, window } of kept)
      this.add(
        pattern,
        window[Window.Start],
        window[Window.LastStart],
        window[Window.End],
        window[Window.Exact] === 1,
      );
  }

  clear(): void {
    const { lists, patterns } = this;
    for (let i = 0; i < patterns.length; i++) lists[List.Size * patterns.values[i] + List.Count] = 0;
    patterns.length = 0;
    words.release();
  }
}
