import { CellSplitter, NO_DELIMITER, StrayQuote } from './cells.js';
import { isBlank, type Reading } from './format.js';

export interface Header {
  /** Its place among the file's lines, from 0. What stands above it is a title. */
  readonly index: number;
  readonly delimiter: string;
  readonly padded: boolean;
  readonly names: readonly string[];
}

/** A header is looked for in this many lines. */
export const HEADER_LINES = 30;

const DELIMITERS = [',', ';', '\t', '|'];

function namesIn(line: string, delimiter: string): string[] {
  try {
    return (new CellSplitter(delimiter, true).push(line) ?? [line]).map((name) => name.trim());
  } catch (error) {
    if (error instanceof StrayQuote) return [line];
    throw error;
  }
}

/** Reads `line` as a header, if it names the column. */
export function headerAt(line: string, index: number, reading: Reading): Header | undefined {
  for (const wanted of [reading.column.toLowerCase(), ...reading.synonyms]) {
    for (const delimiter of DELIMITERS) {
      const names = namesIn(line, delimiter);
      const column = names.findIndex((name) => name.toLowerCase() === wanted);
      if (column < 0) continue;
      const padded =
        names.length > 1 &&
        line
          .split(delimiter)
          .slice(1)
          .every((cell) => cell.startsWith(' '));
      const canonical = names.map((name, i) => (i === column ? reading.column : reading.canonical(name)));
      return { index, delimiter: names.length > 1 ? delimiter : NO_DELIMITER, padded, names: canonical };
    }
  }
  return undefined;
}

/** The header among a file's first `lines`, or undefined if they are all blank. */
export function findHeader(lines: readonly string[], reading: Reading): Header | undefined {
  const filled = lines.flatMap((line, index) => (/[^\s,;|"]/.test(line) ? [index] : []));
  if (filled.length === 0) return undefined;
  const table = (index: number): string[] =>
    DELIMITERS.slice(0, 3)
      .map((delimiter) => namesIn(lines[index], delimiter))
      .reduce((a, b) => (b.length > a.length ? b : a));
  const looksLikeHeader = (index: number): boolean => {
    const names = table(index).filter(Boolean);
    return names.length > 1 && names.every((name) => /^\p{L}[\p{L}\d_ -]*$/u.test(name));
  };
  for (const [rank, index] of filled.entries()) {
    const header = headerAt(lines[index], index, reading);
    if (!header) continue;
    // A word of the data may happen to be the column's name, so a header further down must look the part.
    const fitting =
      header.names.length > 1
        ? !/^\d+$/.test(header.names[0])
        : rank === 1 || isBlank(lines[index - 1] ?? '');
    const belowTable =
      header.names.length > 1 &&
      table(filled[0]).filter(Boolean).length >= header.names.length &&
      looksLikeHeader(filled[0]);
    if (rank === 0 || (fitting && !belowTable)) return header;
  }
  const [first, second] = filled;
  const titled =
    filled.length > 2 && looksLikeHeader(second) && filled.slice(1).every((i) => table(i).length > 1);
  if ((table(first).length > 1 && !looksLikePattern(lines[first])) || titled) {
    const index = table(first).filter(Boolean).length > 1 || !titled ? first : second;
    const columns = table(index).map((name) => JSON.stringify(name.slice(0, 40)));
    throw reading.error(
      index + 1,
      `there is no column "${reading.column}" among ${columns.join(', ')}: name it with ${reading.option}`,
    );
  }
  if (looksLikePattern(lines[first])) {
    throw reading.error(
      first + 1,
      `this looks like data, but a CSV file starts with a header: add one that has "${reading.column}"`,
    );
  }
  return { index: first, delimiter: NO_DELIMITER, padded: false, names: [reading.column] };
}

function looksLikePattern(line: string): boolean {
  return /[\\^$[{|]|\.[*+]|\(\?/.test(line);
}
