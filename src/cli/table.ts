import { abbreviate, visible } from '../common/display.js';
import { cellText, type Formatter } from './formats.js';

/** Columns take their widths from this many rows. Later rows widen them if they must. */
const HELD_ROWS = 500;
const MAX_CELL_LENGTH = 80;

const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3ffff}\p{Emoji_Presentation}]/u;
const graphemes = new Intl.Segmenter();

/** In a terminal's cells. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const { segment } of graphemes.segment(text)) width += WIDE.test(segment) ? 2 : 1;
  return width;
}

function shown(cell: unknown): string {
  const text = cell === null || cell === undefined ? 'null' : cellText(cell);
  return abbreviate(visible(abbreviate(text, MAX_CELL_LENGTH)), MAX_CELL_LENGTH);
}

/** Aligned columns, for people to read. Long cells are cut. */
export function table(columns: readonly string[]): Formatter {
  const widths = columns.map(() => 0);
  const measured = (cells: readonly unknown[]): string[] =>
    cells.map((cell, i) => {
      const text = shown(cell);
      widths[i] = Math.max(widths[i], widthOf(text));
      return text;
    });
  const line = (texts: readonly string[]): string =>
    `${texts.map((text, i) => (i < texts.length - 1 ? text + ' '.repeat(widths[i] - widthOf(text)) : text)).join('  ')}\n`;
  let held: string[][] | undefined = [measured(columns)];
  const flush = (): string => {
    held?.splice(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    );
    const text = held?.map(line).join('') ?? '';
    held = undefined;
    return text;
  };
  return {
    row(cells) {
      if (!held) return line(measured(cells));
      return held.push(measured(cells)) > HELD_ROWS ? flush() : '';
    },
    flush,
  };
}
