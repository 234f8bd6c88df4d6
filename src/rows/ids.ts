// The ids in rows. A record without one goes by its number, which must not pass for another's id.
import { type Cell, cellText } from '../common/cells.js';
import type { Warn } from '../io/input.js';
import { patternCell } from '../io/read-patterns.js';

/** A pattern's id, or else its number, with a # if that is another's id. */
export function patternIds(patterns: readonly unknown[]): (index: number) => Cell {
  let taken: Set<string> | undefined;
  return (index) => {
    const id = patternCell(patterns[index], 'id');
    if (cellText(id) !== '') return id;
    taken ??= new Set(patterns.map((pattern) => cellText(patternCell(pattern, 'id'))));
    return taken.has(String(index + 1)) ? `#${index + 1}` : index + 1;
  };
}

/** The lowest and the highest of the documents' own ids that are numbers, and of the numbers that stood in for one. */
export class IdRanges {
  readonly own = [Infinity, -Infinity];
  readonly numbered = [Infinity, -Infinity];
}

export function widen(range: number[], value: number): void {
  if (value < range[0]) range[0] = value;
  if (value > range[1]) range[1] = value;
}

/** Documents stream by, so it can only tell that two of them may have one id. */
export class IdClashes {
  private readonly ranges = new IdRanges();
  private told = false;

  add(ranges: IdRanges, warn: Warn): void {
    const { own, numbered } = this.ranges;
    for (const name of ['own', 'numbered'] as const)
      for (const value of ranges[name].filter(Number.isFinite)) widen(this.ranges[name], value);
    if (this.told || own[0] > numbered[1] || numbered[0] > own[1]) return;
    this.told = true;
    warn(
      undefined,
      'a document without an id goes by its number, which another may have as its id: --document-columns file,line tells them apart',
    );
  }
}
