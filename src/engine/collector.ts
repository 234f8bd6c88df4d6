import type { Match } from '../common/types.js';
import type { Subject } from '../text/subject.js';

/** Takes one pattern's successive matches in one text. With `matches` null, it only counts them. */
export class Collector {
  count = 0;

  constructor(
    readonly subject: Subject,
    readonly matches: Match[] | null,
    private readonly limit: number,
  ) {}

  get full(): boolean {
    return this.count >= this.limit;
  }

  /** Takes a match without groups, by its byte offsets. */
  addSpan(start: number, end: number): void {
    this.count++;
    if (this.matches) this.add(this.subject.offsetOfByte(start), this.subject.offsetOfByte(end), [], {});
  }

  /** Takes a match by its offsets in the user's text. The caller counts it, and sets its index later. */
  add(start: number, end: number, captures: Match['captures'], groups: Match['groups']): void {
    this.matches?.push({
      patternIndex: -1,
      start,
      end,
      text: this.subject.slice(start, end),
      captures,
      groups,
    });
  }
}
