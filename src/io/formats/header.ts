import { CellSplitter, NO_DELIMITER, StrayQuote } from './cells.js';
import type { Reading } from './format.js';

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

/** One of a file's first lines that is not blank. */
interface Line {
  readonly text: string;
  readonly index: number;
  readonly afterBlank: boolean;
  /** The delimiter that splits it most, and its cells by that one. */
  readonly delimiter: string;
  readonly cells: readonly string[];
}

function filledLines(lines: readonly string[]): Line[] {
  // `sep=;` is a hint for spreadsheets.
  const isFilled = (text: string): boolean => /[^\s,;|"]/.test(text) && !/^"?sep=.?"?$/i.test(text);
  return lines.flatMap((text, index) => {
    if (!isFilled(text)) return [];
    const splits = [',', ';', '\t'].map((delimiter) => ({ delimiter, cells: namesIn(text, delimiter) }));
    const widest = splits.reduce((a, b) => (b.cells.length > a.cells.length ? b : a));
    return [{ text, index, afterBlank: index > 0 && !isFilled(lines[index - 1]), ...widest }];
  });
}

const isName = (text: string): boolean => /^\p{L}[\p{L}\d_ -]*$/u.test(text);
const isPatternLike = (text: string): boolean => /[\\^$[{|]|\.[*+]|\(\?/.test(text);
const widthOf = ({ cells }: Line): number => cells.filter(Boolean).length;
const namesColumns = (line: Line): boolean => widthOf(line) > 1 && line.cells.filter(Boolean).every(isName);

/** The header among a file's first `lines`, or undefined if they are all blank. */
export function findHeader(lines: readonly string[], reading: Reading): Header | undefined {
  const filled = filledLines(lines);
  if (filled.length === 0) return undefined;
  for (const [rank, line] of filled.entries()) {
    const header = headerAt(line.text, line.index, reading);
    if (!header) continue;
    if (rank === 0) return header;
    // A word of the data may happen to be the column's name, so the lines above must look like a title.
    const belowHeader = namesColumns(filled[0]) && widthOf(filled[0]) >= header.names.length;
    if (header.names.length > 1 ? !belowHeader : rank === 1 || line.afterBlank) return header;
  }
  return loneColumn(filled, reading);
}

/** Where no line names the column, the file must have only one, and a header on its first line. */
function loneColumn(filled: readonly Line[], reading: Reading): Header {
  const comments = filled.findIndex(({ text }) => !text.startsWith('# '));
  const [first, ...rest] = filled.slice(Math.max(0, comments));
  const refuse = (line: Line, reason: string): Error => reading.error(line.index + 1, reason);
  if (isPatternLike(first.text)) {
    throw refuse(
      first,
      `this looks like data, but a CSV file starts with a header: add one that has "${reading.column}"`,
    );
  }
  const titledTable = rest.length > 1 && namesColumns(rest[0]) && rest.every(({ cells }) => cells.length > 1);
  if (widthOf(first) > 1 || titledTable) {
    const header = titledTable && !namesColumns(first) ? rest[0] : first;
    const columns = header.cells.map((name) => JSON.stringify(name.slice(0, 40))).join(', ');
    throw refuse(
      header,
      `there is no column "${reading.column}" among ${columns}: name it with ${reading.option}`,
    );
  }
  // Several words, the file's only blank line and a name: a title and a header, or a header and a word?
  const [belowTitle, ...others] = rest.filter(({ afterBlank }) => afterBlank);
  if (
    /\S \S/.test(first.text) &&
    belowTitle === rest[0] &&
    others.length === 0 &&
    isName(belowTitle?.text ?? '')
  ) {
    throw refuse(
      first,
      `this line or line ${belowTitle.index + 1} may be the header: name the column with ${reading.option}`,
    );
  }
  const names = first.cells.map((name) => name && reading.column);
  return {
    index: first.index,
    delimiter: names.length > 1 ? first.delimiter : NO_DELIMITER,
    padded: false,
    names,
  };
}
