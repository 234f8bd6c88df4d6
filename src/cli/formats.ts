import { visible } from '../common/display.js';

/** Turns rows, whose cells follow a fixed list of columns, into text. */
export interface Formatter {
  row(cells: readonly unknown[]): string;
  /** What it has held back, if anything. */
  flush(): string;
}

export function cellText(cell: unknown): string {
  if (cell === null || cell === undefined) return '';
  return typeof cell === 'object' ? JSON.stringify(cell) : String(cell);
}

export function jsonLines(columns: readonly string[], terminal: boolean): Formatter {
  const keys = columns.map((name, i) => `${i === 0 ? '{' : ','}${JSON.stringify(name)}:`);
  return {
    row(cells) {
      let line = '';
      for (let i = 0; i < keys.length; i++) line += keys[i] + JSON.stringify(cells[i] ?? null);
      return `${terminal ? visible(line) : line}}\n`;
    },
    flush: () => '',
  };
}

export function csv(columns: readonly string[], terminal: boolean): Formatter {
  const quoted = (cell: unknown): string => {
    let text = cellText(cell);
    // A spreadsheet would run such text as a formula. The apostrophe is its own mark for plain text.
    if (/^(?:\s*[=+\-@]|[\t\r])/.test(text) && !/^-\d+(?:\.\d+)?$/.test(text)) text = `'${text}`;
    if (terminal) text = visible(text);
    return /[",;\t\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (cells: readonly unknown[]): string => `${cells.map(quoted).join(',')}\n`;
  let header = line(columns);
  const flush = (): string => {
    const held = header;
    header = '';
    return held;
  };
  return { row: (cells) => flush() + line(cells), flush };
}
