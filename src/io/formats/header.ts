// Finds the header of a CSV file, which also shows its delimiter.
import { InputError } from '../input-error.js';
import { type Dialect, NO_DELIMITER, namesIn } from './cells.js';
import { canonical, FLAGS, type Reading } from './format.js';

export interface Header extends Dialect {
  /** Its place among the file's lines, from 0. What stands above it is a title. */
  readonly index: number;
  readonly names: readonly string[];
}

/** A header is looked for in this many lines. */
export const HEADER_LINES = 30;

const codesOf = (chars: string): number[] => [...Buffer.from(chars)];

/** Reads `line` as a header, if it names the column. */
export function headerAt(line: string, index: number, reading: Reading): Header | undefined {
  for (const wanted of [reading.columns[0].toLowerCase(), ...reading.synonyms]) {
    for (const delimiter of codesOf(',;\t|')) {
      const names = namesIn(line, delimiter);
      const column = names.findIndex((name) => name.toLowerCase() === wanted);
      if (column < 0) continue;
      const others = line.split(String.fromCharCode(delimiter)).slice(1);
      return {
        index,
        delimiter: names.length > 1 ? delimiter : NO_DELIMITER,
        padded: names.length > 1 && others.every((cell) => cell.startsWith(' ')),
        names: names.map((name, i) => (i === column ? reading.columns[0] : canonical(reading, name))),
      };
    }
  }
  return undefined;
}

/** `sep=;` is a hint for spreadsheets. */
export const isFilled = (line: string): boolean => /[^\s,;|"]/.test(line) && !/^"?sep=.?"?$/i.test(line);

/** One of a file's first lines that is not blank. */
interface Line {
  readonly text: string;
  readonly index: number;
  readonly afterBlank: boolean;
  /** The delimiter that splits it most, and its cells by that one. */
  readonly delimiter: number;
  readonly cells: readonly string[];
}

function filledLines(lines: readonly string[]): Line[] {
  return lines.flatMap((text, index) => {
    if (!isFilled(text)) return [];
    const splits = codesOf(',;\t').map((delimiter) => ({ delimiter, cells: namesIn(text, delimiter) }));
    const widest = splits.reduce((a, b) => (b.cells.length > a.cells.length ? b : a));
    return [{ text, index, afterBlank: index > 0 && !isFilled(lines[index - 1]), ...widest }];
  });
}

const isName = (text: string): boolean => /^\p{L}[\p{L}\d_ -]*$/u.test(text);
const isPatternLike = (text: string): boolean => /[\\^$[{|]|\.[*+]|\(\?/.test(text);
const widthOf = ({ cells }: Line): number => cells.filter(Boolean).length;
const namesColumns = (line: Line): boolean => widthOf(line) > 1 && line.cells.filter(Boolean).every(isName);

/** The first of a file's `lines` that names the column and has only a title above it. Later lines cannot change that. */
export function namedHeader(lines: readonly string[], reading: Reading): Header | undefined {
  const filled = filledLines(lines);
  for (const [rank, line] of filled.entries()) {
    const header = headerAt(line.text, line.index, reading);
    if (!header) continue;
    if (rank === 0) return header;
    // A word of the data may happen to be the column's name, so the lines above must look like a title.
    const belowHeader = namesColumns(filled[0]) && widthOf(filled[0]) >= header.names.length;
    if (header.names.length > 1 ? !belowHeader : rank === 1 || line.afterBlank) return header;
  }
  return undefined;
}

/** Where no line names the column, the file must have only one, and a header on its first line. */
export function loneHeader(lines: readonly string[], reading: Reading): Header {
  const filled = filledLines(lines);
  const [[column], option] = [reading.columns, FLAGS[reading.side].column];
  const comments = filled.findIndex(({ text }) => !text.startsWith('# '));
  const [first, ...rest] = filled.slice(Math.max(0, comments));
  const refuse = (line: Line, reason: string): Error => new InputError(reading.file, line.index + 1, reason);
  if (isPatternLike(first.text)) {
    throw refuse(
      first,
      `this looks like data, but a CSV file starts with a header: add one that has "${column}", or give --no-header`,
    );
  }
  const titledTable = rest.length > 1 && namesColumns(rest[0]) && rest.every(({ cells }) => cells.length > 1);
  if (widthOf(first) > 1 || titledTable) {
    const header = titledTable && !namesColumns(first) ? rest[0] : first;
    const columns = header.cells.map((name) => JSON.stringify(name.slice(0, 40))).join(', ');
    throw refuse(header, `there is no column "${column}" among ${columns}: name it with ${option}`);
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
      `this line or line ${belowTitle.index + 1} may be the header: name the column with ${option}`,
    );
  }
  const names = first.cells.map((name) => name && column);
  return {
    index: first.index,
    delimiter: names.length > 1 ? first.delimiter : NO_DELIMITER,
    padded: false,
    names,
  };
}
