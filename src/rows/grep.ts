// Rows as grep prints them.
import { type Cell, cellText } from '../common/cells.js';
import { visible } from '../common/display.js';

export interface Span {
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
