// Rows as grep prints them.
import { isUtf8 } from 'node:buffer';
import { type Cell, cellText } from '../common/cells.js';
import { visible } from '../common/display.js';
import { linesIn } from '../io/formats/lines.js';
import type { Outcome } from '../join/outcomes.js';
import { bytesToUnits } from '../text/offsets.js';
import type { Shape } from './shape.js';

interface Span {
  readonly start: number;
  readonly end: number;
}

/** Those of grep. */
const COLOURS = { file: '35', line: '32', pattern: '36', match: '1;31' };

/** A row as grep would print it. The text stays on one line. */
export function grepLine(
  place: { file: string; line: Cell; pattern: Cell },
  text: string,
  matches: readonly Span[],
  { terminal, colour }: { terminal: boolean; colour: boolean },
): string {
  const shown = (part: string): string => (terminal ? visible(part) : part.replaceAll('\n', '\\n'));
  const painted = (part: string, code: string): string =>
    colour && part ? `\x1b[${code}m${shown(part)}\x1b[m` : shown(part);
  let line = '';
  for (const name of ['file', 'line', 'pattern'] as const)
    if (place[name] !== undefined) line += `${painted(cellText(place[name]), COLOURS[name])}:`;
  let position = 0;
  for (const { start, end } of colour ? matches : []) {
    if (end <= position) continue;
    line +=
      shown(text.slice(position, Math.max(position, start))) +
      painted(text.slice(Math.max(position, start), end), COLOURS.match);
    position = end;
  }
  return `${line}${shown(text.slice(position))}\n`;
}

/** By line and then by pattern, the matches that touch the line. An empty one after the last newline touches none. */
function matchesByLine(ends: Int32Array, { patterns, first, end, matches }: Outcome): Map<number, Span[]>[] {
  const byLine: Map<number, Span[]>[] = [];
  for (let pair = first; pair < end; pair++) {
    let line = 0;
    for (const match of matches[pair]) {
      while (line < ends.length && ends[line] < match.start) line++;
      for (let at = line; at < ends.length && (at === line || ends[at - 1] + 1 < match.end); at++) {
        byLine[at] ??= new Map();
        const spans = byLine[at].get(patterns[pair]) ?? [];
        byLine[at].set(patterns[pair], spans);
        spans.push(match);
      }
    }
  }
  return byLine;
}

/** The rows for the lines of a file that is one document. `outcome` has all its matches, in bytes. */
export function* linesOfFile(
  file: string,
  bytes: Buffer,
  outcome: Outcome,
  shape: Shape,
  cellsOf: (pattern: number) => readonly Cell[],
): Generator<string> {
  const { how } = shape.kind;
  const keepsUnmatched = how === 'left' || how === 'full' || how === 'anti';
  if (outcome.first === outcome.end && !keepsUnmatched) return;
  const { starts, ends, count } = linesIn(bytes, true);
  const byLine = matchesByLine(ends, outcome);
  for (let line = 0; line < count; line++) {
    const found = byLine[line];
    if (found ? how === 'anti' : !keepsUnmatched) continue;
    const own = bytes.subarray(starts[line], ends[line]);
    const row = (pattern: Cell, spans: readonly Span[]): string => {
      const painted = shape.colour ? inUnits(own, starts[line], spans) : [];
      return grepLine({ file, line: line + 1, pattern }, own.toString(), painted, shape);
    };
    if (!found) yield row(how === 'anti' ? undefined : '', []);
    else if (how === 'semi')
      yield row(
        undefined,
        [...found.values()].flat().sort((a, b) => a.start - b.start),
      );
    else for (const [pattern, spans] of found) yield row(cellsOf(pattern)[0], spans);
  }
}

/** Spans of a file's bytes, as spans of the decoded `line` that starts at `origin`. */
function inUnits(line: Buffer, origin: number, spans: readonly Span[]): Span[] {
  if (!isUtf8(line)) return [];
  const units = bytesToUnits(line);
  const within = (offset: number): number => units(Math.min(line.length, Math.max(0, offset - origin)));
  return spans.map(({ start, end }) => ({ start: within(start), end: within(end) }));
}
