// Aligned columns, for people to read. Long cells are cut, so that a row fits the terminal.
import { abbreviate, visible } from '../../common/display.js';
import { membersOf, QUOTE, stringAt } from '../../io/formats/json/tokens.js';
import { linesIn } from '../../io/formats/lines.js';

/** Columns take their widths from this many rows. Later rows widen them if there is room. */
const HELD_ROWS = 500;
const MAX_CELL_LENGTH = 80;
const MIN_WIDTH = 4;
const GAP = '  ';

const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3ffff}\p{Emoji_Presentation}]/u;

let graphemes: Intl.Segmenter | undefined;

/** Each character as a reader sees it, with its width in a terminal's cells. */
function cellsOf(text: string): [string, number][] {
  graphemes ??= new Intl.Segmenter();
  return Array.from(graphemes.segment(text), ({ segment }) => [segment, WIDE.test(segment) ? 2 : 1]);
}

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : cellsOf(text).reduce((sum, [, width]) => sum + width, 0);
}

function cutTo(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let left = width - 1;
  const kept = cellsOf(text).filter(([, own]) => {
    left -= own;
    return left >= 0;
  });
  return `${kept.map(([char]) => char).join('')}…`;
}

function shown(text: string): string {
  return abbreviate(visible(abbreviate(text, MAX_CELL_LENGTH)), MAX_CELL_LENGTH);
}

export class Table {
  private readonly widths: number[];
  private held: string[][] | undefined;

  constructor(
    columns: readonly string[],
    private readonly room = Infinity,
  ) {
    this.widths = columns.map(() => 0);
    this.held = [this.measured(columns)];
  }

  /** Takes rows as JSON Lines, and returns the text that is ready. */
  add(lines: Buffer): string {
    let text = '';
    for (const start of linesIn(lines, true).starts) {
      const cells = this.measured(
        (membersOf(lines, start) ?? []).map((cell) =>
          lines[cell.start] === QUOTE ? stringAt(lines, cell) : lines.toString('utf8', cell.start, cell.end),
        ),
      );
      if (!this.held) text += this.line(cells);
      else if (this.held.push(cells) > HELD_ROWS) text += this.flush();
    }
    return text;
  }

  /** What it has held back, if anything. */
  flush(): string {
    const [header, ...rows] = this.held ?? [];
    this.held = undefined;
    return header
      ? [header, this.fitted().map((width) => '-'.repeat(width)), ...rows]
          .map((cells) => this.line(cells))
          .join('')
      : '';
  }

  private measured(cells: readonly string[]): string[] {
    return cells.map((cell, i) => {
      const text = shown(cell);
      this.widths[i] = Math.max(this.widths[i], widthOf(text));
      return text;
    });
  }

  /** The widest columns give way. */
  private fitted(): number[] {
    const { widths } = this;
    const within = (most: number): number[] => widths.map((width) => Math.min(width, most));
    let most = Math.max(...widths);
    while (most > MIN_WIDTH && within(most).reduce((sum, width) => sum + GAP.length + width) > this.room)
      most--;
    return within(most);
  }

  private line(cells: readonly string[]): string {
    const widths = this.fitted();
    const texts = cells.map((cell, i) => cutTo(cell, widths[i]));
    return `${texts.map((text, i) => (i < texts.length - 1 ? text + ' '.repeat(widths[i] - widthOf(text)) : text)).join(GAP)}\n`;
  }
}
