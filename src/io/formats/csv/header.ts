// Finds the header of a CSV file, which also shows its delimiter.
import { abbreviate } from '../../../common/display.js';
import {
  adviceOnColumn,
  alternativesOf,
  canonical,
  FLAGS,
  fieldsOfRules,
  Malformed,
  type Note,
  type Reading,
} from '../format.js';
import { BAR, type Dialect, NO_DELIMITER, namesIn, TAB } from './cells.js';
import { DELIMITERS, type FirstLine, firstLines } from './first-lines.js';

export interface Header extends Dialect {
  readonly names: readonly string[];
  /** What stands above it is a title. A file without a header has an empty one. */
  readonly line: FirstLine;
  /** Another delimiter that would give the column too, if nothing says which is meant. */
  readonly rival?: number;
}

/** A header is looked for in this many lines that are not blank. */
export const HEADER_LINES = 30;

/** Whether `name` stands in quotes in `text`, or has its own quotes and brackets paired. */
const isWhole = (name: string, text: string): boolean =>
  text.includes(`"${name.replaceAll('"', '""')}"`) ||
  (name.split('"').length % 2 === 1 && name.split('(').length === name.split(')').length);

/** Reads `line` as a header, if it names the column: by the `declared` delimiter, or else the one that gives it the most whole names. */
export function headerAt(line: FirstLine, reading: Reading, declared?: number): Header | undefined {
  const [column] = reading.columns;
  const lower = line.text.toLowerCase().replaceAll('""', '"');
  const own = [column.toLowerCase(), ...reading.synonyms];
  // A table of rules is tried apart.
  const alternatives = reading.when ? [] : alternativesOf(reading).map((name) => name.toLowerCase());
  for (const wanted of [...own, ...alternatives].filter((name) => lower.includes(name))) {
    const isWanted = (name: string): boolean => name.toLowerCase() === wanted;
    const splits = DELIMITERS.map((delimiter) => ({ delimiter, names: namesIn(line.text, delimiter) }))
      .filter(({ names }) => names.some(isWanted))
      .sort((a, b) => b.names.length - a.names.length);
    if (splits.length === 0) continue;
    const wide = splits.filter(({ names }) => names.length > 1);
    const whole = wide.filter(({ names }) => names.every((name) => isWhole(name, line.text)));
    const [best = splits[0], rival] = whole.length > 0 ? whole : wide;
    const { delimiter, names } = wide.find((split) => split.delimiter === declared) ?? best;
    const others = line.text.replace(/"[^"]*"/g, '""').split(String.fromCharCode(delimiter));
    const place = own.includes(wanted) ? names.findIndex(isWanted) : -1;
    return {
      line,
      delimiter: names.length > 1 ? delimiter : NO_DELIMITER,
      padded: names.length > 1 && others.slice(1).every((cell) => cell.startsWith(' ')),
      names: names.map((name, i) => (i === place ? column : canonical(reading, name))),
      rival: delimiter === declared ? undefined : rival?.delimiter,
    };
  }
  return undefined;
}

/** A hint for spreadsheets. */
export const isSeparatorHint = (text: string): boolean => /^"?sep=.?"?$/i.test(text);

export const isFilled = (text: string): boolean => /[^\s,;|"]/.test(text) && !isSeparatorHint(text);

/** One of a file's first lines that is not blank. */
interface Line extends FirstLine {
  readonly afterBlank: boolean;
  /** The delimiter that splits it most, and its cells by that one. */
  readonly delimiter: number;
  readonly cells: readonly string[];
}

function described(line: FirstLine, afterBlank: boolean): Line {
  const splits = [...Buffer.from(',;\t')].map((delimiter) => ({
    delimiter,
    cells: namesIn(line.text, delimiter),
  }));
  return { ...line, afterBlank, ...splits.reduce((a, b) => (b.cells.length > a.cells.length ? b : a)) };
}

const isName = (text: string): boolean => /^\p{L}[\p{L}\d_ -]*$/u.test(text);
const isPatternLike = (text: string): boolean => /[\\^$[{|]|\.[*+]|\(\?/.test(text);
const hasLetter = (text: string): boolean => /\p{L}/u.test(text);
const filledOf = (cells: readonly string[]): string[] => cells.filter(Boolean);
const namesColumns = ({ cells }: Line): boolean =>
  filledOf(cells).length > 1 && filledOf(cells).every(isName);

/** A word of the data may happen to be the column's name. So is what stands `above` such a line a title? */
function isTitle(
  above: readonly Line[],
  { names, delimiter, padded }: Header,
  line: Line,
): 'yes' | 'maybe' | 'no' {
  if (above.length === 0) return 'yes';
  if (names.length === 1) {
    if (above.length === 1 && line.afterBlank) return 'yes';
    return above.length === 1 || line.afterBlank ? 'maybe' : 'no';
  }
  const rows = above.map(({ text }) => namesIn(text, delimiter));
  const looksLikeData = !filledOf(names).every(hasLetter);
  // A header may leave the first column unnamed, as pandas and R do.
  const rivals = rows.filter((cells) => {
    const width = filledOf(cells).length;
    return width > 1 && width + Number(cells[0] === '' || looksLikeData) >= filledOf(names).length;
  });
  const isPlainTitle = line.afterBlank && rows.every((cells) => filledOf(cells).length === 1);
  if (rivals.length === 0)
    return isPlainTitle && !looksLikeData && !padded && delimiter !== BAR ? 'yes' : 'maybe';
  // Rows may all stand apart, but a title is parted from its table alone.
  if (looksLikeData) return line.afterBlank && !above.some(({ afterBlank }) => afterBlank) ? 'maybe' : 'no';
  const isRivalHeader = (cells: string[]): boolean => filledOf(cells).every((cell) => /^\D/.test(cell));
  return !line.afterBlank && rivals.some(isRivalHeader) ? 'no' : 'maybe';
}

/** Where no line names the column, the file must have only one, and a header on its first line. */
function loneHeader(filled: readonly Line[], reading: Reading, note: Note): Header {
  const [[column], option] = [reading.columns, FLAGS[reading.side].column];
  const comments = filled.findIndex(({ text }) => !text.startsWith('# '));
  const [first, ...rest] = filled.slice(Math.max(0, comments));
  const named = fieldsOfRules(reading);
  if (isPatternLike(first.text) && !named)
    throw new Malformed(
      first.start,
      `this looks like data, but a CSV file starts with a header: add one that has "${column}", or give --no-header`,
    );
  const titledTable = rest.length > 1 && namesColumns(rest[0]) && rest.every(({ cells }) => cells.length > 1);
  if (filledOf(first.cells).length > 1 || titledTable || named) {
    const widest = filled.filter(namesColumns).sort((a, b) => b.cells.length - a.cells.length)[0];
    const header = named ? (widest ?? first) : titledTable && !namesColumns(first) ? rest[0] : first;
    const columns = header.cells.map((name) => JSON.stringify(name.slice(0, 40))).join(', ');
    const later = rest.find((line) => headerAt(line, reading));
    const otherwise = later
      ? `, or if line ${note.lineAt(later.start)} is the header, remove what stands above it`
      : '';
    throw new Malformed(
      header.start,
      named
        ? `the rules name ${named}, but the columns are ${columns}${otherwise}`
        : `there is no column "${column}" among ${columns}: ${adviceOnColumn(reading)}${otherwise}`,
    );
  }
  // Several words, the file's only blank line and a name: a title and a header, or a header and a word?
  const [belowTitle, ...others] = rest.filter(({ afterBlank }) => afterBlank);
  if (
    /\S \S/.test(first.text) &&
    belowTitle === rest[0] &&
    others.length === 0 &&
    isName(belowTitle?.text ?? '')
  )
    throw new Malformed(
      first.start,
      `this line or line ${note.lineAt(belowTitle.start)} may be the header: name the column with ${option}`,
    );
  note(
    first.start,
    `no column is named "${column}", and ${JSON.stringify(abbreviate(first.text, 40))} is taken for the header${reading.when ? ' of a list of patterns' : ''}: if it is data, give --no-header; if not, ${adviceOnColumn(reading)}`,
  );
  const names = first.cells.map((name) => name && column);
  return { line: first, delimiter: names.length > 1 ? first.delimiter : NO_DELIMITER, padded: false, names };
}

/** Without a header a file is one column, though its `first` line, or the name that is given, may speak of more. */
function noteColumns(bytes: Buffer, first: FirstLine, { columns: [column] }: Reading, note: Note): void {
  const { delimiter, cells } = described(first, false);
  const [second] = firstLines(bytes.subarray(first.end), true);
  const isNamed = column !== 'text' && column !== 'pattern';
  if (cells.length > 1 && (isNamed || (second && namesIn(second.text, delimiter).length === cells.length)))
    note(
      first.start,
      'with --no-header each line is one text, whole: to read one of its columns, add a header',
    );
}

/** Says what else a line that is taken for the header could be. */
function noteDoubts({ line, names, delimiter, rival }: Header, isFirst: boolean, note: Note): void {
  const taken = 'this line names the column, so it is taken for the header';
  if (names.length > 1 && line.text.startsWith('# ')) note(line.start, `${taken}, and not for a comment`);
  if (names.length > 1 && isFirst && /^\d+(?![\p{L}\d _])/u.test(names[0]))
    note(line.start, `${taken}, though it starts with a number: if it is data, add a header above it`);
  if (rival === undefined) return;
  const [used, other] = [delimiter, rival].map((code) => JSON.stringify(String.fromCharCode(code)));
  note(
    line.start,
    `it is split at ${used}, though ${other} gives the column too: if that is meant, rename the column that holds ${used}`,
  );
}

export interface HeaderOptions {
  readonly expected: boolean;
  readonly tabs: boolean;
  /** Whether a line that names the column names enough else. */
  readonly suffices?: (header: Header) => boolean;
}

/** Undefined if the file is blank, or more of it must be read. Later lines cannot change the answer. */
export function findHeader(
  bytes: Buffer,
  last: boolean,
  reading: Reading,
  { expected, tabs, suffices = () => true }: HeaderOptions,
  note: Note,
): Header | undefined {
  const above: Line[] = [];
  let declared = tabs ? TAB : undefined;
  for (const first of firstLines(bytes, last)) {
    if (isSeparatorHint(first.text)) declared = first.text.charCodeAt(first.text.indexOf('=') + 1);
    const header = headerAt(first, reading, declared);
    if (!header && !expected && /\S/.test(first.text) && !isSeparatorHint(first.text)) {
      noteColumns(bytes, first, reading, note);
      const line = { ...first, text: '', end: first.start };
      return { line, delimiter: NO_DELIMITER, padded: false, names: [reading.columns[0]] };
    }
    if (!isFilled(first.text)) continue;
    if (!expected)
      note(first.start, 'this line names the column, so it is taken for the header in spite of --no-header');
    const line = described(first, first.start > (above.at(-1)?.end ?? 0));
    const verdict = header && suffices(header) ? isTitle(above, header, line) : 'no';
    if (verdict === 'maybe')
      note(
        line.start,
        'this line names the column, so it is taken for the header, and what stands above it for a title',
      );
    if (header && verdict !== 'no') {
      noteDoubts(header, above.length === 0, note);
      return header;
    }
    if (above.push(line) === HEADER_LINES) return loneHeader(above, reading, note);
  }
  return last && above.length > 0 ? loneHeader(above, reading, note) : undefined;
}
