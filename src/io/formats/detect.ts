// Tells the format of a file by its name, or else by its first line.
import { NEWLINE } from '../bytes/newlines.js';
import type { Source, Warn } from '../input.js';
import type { Format } from '../options.js';
import { BAR } from './csv/cells.js';
import { type FirstLine, firstLines } from './csv/first-lines.js';
import { HEADER_LINES, headerAt, isSeparatorHint } from './csv/header.js';
import { evenDelimiters, seemsTable } from './csv/likeness.js';
import { afterBlankLines } from './csv/quoting.js';
import { FLAGS, fieldsOfRules, type Reading } from './format.js';

const EXTENSIONS = new Map<string | undefined, Format>([
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
  ['json', 'json'],
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['xml', 'mediawiki'],
]);

/** More than any rule for telling formats needs. */
export const FORMAT_BYTES = 1 << 16;

const LIST_OF_STRINGS = /^\s*\[\s*"(?:[^"\\]|\\.)*"\s*(?:,\s*(?:["{]|null|$)|\]\s*$)/;

const LIST_OF_VALUES = /^\s*(?:\[\s*){1,2}(?:"[^"]*"|-?[\d.]+)\s*,.*\]\s*(?:[,\]]|$)/;

/** Words between delimiters, which are hardly a pattern. With bars they would be. */
const NAMES = /^(?!\d)[\p{L}\d_ "-]*(?:[,;\t][\p{L}\d_ "-]+)+[,;\t]?$/u;

export function extensionOf(source: Source): string | undefined {
  return typeof source === 'string'
    ? /\.(\w+?)(?:\.gz|\.bz2|\.xz|\.zst)?$/.exec(source.toLowerCase())?.[1]
    : undefined;
}

export function formatByName(source: Source): Format | undefined {
  return EXTENSIONS.get(extensionOf(source));
}

function headOf(bytes: Buffer): Buffer {
  const first = afterBlankLines(bytes, 0);
  return bytes.subarray(first, first + FORMAT_BYTES);
}

/** The lines at hand, from the first that is not blank. None if that is still to come. */
function startOf(bytes: Buffer, last: boolean): FirstLine[] {
  const start = headOf(bytes);
  const isAll = last || start.length === FORMAT_BYTES;
  const lines: FirstLine[] = [];
  for (const line of firstLines(isAll ? start : start.subarray(0, start.lastIndexOf(NEWLINE) + 1), isAll))
    if (lines.push({ ...line, text: line.text.replace(/^ +|\r.*/gs, '') }) === HEADER_LINES) break;
  return lines;
}

type Likeness = 'sure' | 'likely' | 'unlikely' | undefined;

const isHeader = (likeness: Likeness): boolean => likeness === 'sure' || likeness === 'likely';

/** Whether a line names the column among others as a header does, or could be prose, a log or a pattern. */
function likenessToHeader(line: FirstLine, reading: Reading): Likeness {
  const header = /^\s*[{[]/.test(line.text) ? undefined : headerAt(line, reading);
  if (!header) return undefined;
  const [hasBars, hasSpaces] = [header.delimiter === BAR, header.names.some((name) => name.includes(' '))];
  const isData = header.names.some((name) => /^\d/.test(name)) || (hasSpaces && (hasBars || header.padded));
  const isPattern = hasBars && reading.side === 'patterns' && !header.names.includes('id');
  if (isData || isPattern || header.names.length < 2) return 'unlikely';
  return hasBars || hasSpaces || header.padded ? 'likely' : 'sure';
}

/** Whether the line could head a table of rules. It could as well be a pattern. */
const namesWhen = (line: FirstLine, reading: Reading): boolean =>
  reading.when !== undefined && isHeader(likenessToHeader(line, { ...reading, columns: [reading.when] }));

function markupOf(line: string): Format | undefined {
  if (/^\s*\{\s*(?:"|\}\s*$)/.test(line)) return 'jsonl';
  if (/^\s*(?:\[\s*\{\s*(?:"|\}|$)|(?:[[{]|\[\])\s*$)/.test(line)) return 'json';
  return /^\s*<(?:mediawiki[\s>]|page>|\?xml )/.test(line) ? 'mediawiki' : undefined;
}

/** Whether a line may go on past the bytes that are looked at. */
const isCutOff = ({ end }: FirstLine): boolean => end === FORMAT_BYTES;

function startsListOfStrings(line: FirstLine): boolean {
  return LIST_OF_STRINGS.test(line.text) || (isCutOff(line) && /^\[\s*"/.test(line.text));
}

function isJson(text: string): boolean {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

/** Whether the lines are JSON values with that `start`, as jq prints a field. Some may be null or blank. */
function areJson(lines: readonly FirstLine[], start: RegExp): boolean {
  const values = lines.filter(({ text }) => !'null'.startsWith(text));
  return (
    values.length > 0 &&
    values.every((line) => start.test(line.text) && (isCutOff(line) || isJson(line.text)))
  );
}

/** `bytes` are the file's first. Undefined if more are needed. */
export function formatByStart(
  source: Source,
  bytes: Buffer,
  last: boolean,
  reading: Reading,
  warn: Warn,
): Format | undefined {
  const [first, ...rest] = startOf(bytes, last);
  if (!first) return last ? 'lines' : undefined;
  const [[column], flag] = [reading.columns, FLAGS[reading.side].format];
  const plainByName = /^(?:txt|log)$/.test(extensionOf(source) ?? '');
  if (isSeparatorHint(first.text) && !plainByName) return 'csv';
  const likeness = likenessToHeader(first, reading);
  const isNamed = !['text', 'pattern'].includes(column);
  // Whoever has a log, or asks for lines as grep prints them, may expect whole lines to be searched.
  const expectsLines =
    plainByName ||
    (!isNamed && !reading.expectsFields && (/\.log\b[^/\\]*$/i.test(reading.file) || reading.blankLines));
  if ((likeness === 'likely' && !isNamed) || (isHeader(likeness) && expectsLines))
    warn(
      undefined,
      `it is read as a table, since its first line names the column: ${flag} lines reads it as lines`,
    );
  if (isHeader(likeness)) return 'csv';
  const markup = markupOf(first.text);
  // A mere line has no other fields than these.
  const needsRecords = reading.ruleColumns?.some(({ name }) => !/^(?:text|id)$/i.test(name));
  const namesColumn = first.text.toLowerCase().includes(`"${column.toLowerCase()}"`);
  if (markup && (!plainByName || (markup === 'jsonl' && (namesColumn || needsRecords)))) {
    if (
      markup === 'jsonl' &&
      column === 'text' &&
      expectsLines &&
      !reading.expectsFields &&
      !fieldsOfRules(reading)
    )
      warn(
        undefined,
        `it is read as JSON Lines, of which only the field "text" counts: ${flag} lines reads whole lines`,
      );
    return markup;
  }
  const arePatterns = reading.side === 'patterns';
  const asLines = (doubt: string, other: string): void =>
    warn(undefined, `it is read as lines, though ${doubt}: ${flag} ${other} reads it otherwise`);
  if (likeness || namesWhen(first, reading)) asLines('its first could be a header', 'csv');
  else if (rest.some((line) => isHeader(likenessToHeader(line, reading))))
    asLines('a later one could be a header below a title', 'csv');
  else if (
    (startsListOfStrings(first) || markup === 'json' || markup === 'jsonl') &&
    (!plainByName || arePatterns)
  )
    asLines('it could be JSON', 'json');
  else if (!plainByName && areJson([first, ...rest], /^"/)) asLines('each could be a JSON string', 'jsonl');
  else if (
    arePatterns &&
    [first, ...rest].some(({ text }) => NAMES.test(text)) &&
    seemsTable(headOf(bytes), [first, ...rest])
  )
    asLines('it could be a table with a header', 'csv');
  else if (
    reading.expectsFields ||
    (isNamed && (!plainByName || seemingFormat(source, bytes) || rest.some(({ text }) => markupOf(text))))
  )
    asLines(
      `these have no field "${column}"`,
      markup ?? rest.map(({ text }) => markupOf(text)).find(Boolean) ?? 'csv',
    );
  return 'lines';
}

/**
 * What a file that is taken as plain lines seems to be instead, whatever its fields are called. Less speaks for a
 * table that one of `newTexts` would break.
 */
export function seemingFormat(source: Source, bytes: Buffer, newTexts = ''): Format | undefined {
  const start = headOf(bytes);
  const lines = startOf(start, true);
  if (lines.length === 0) return undefined;
  const [{ text }] = lines;
  // A log may start with a banner. Markdown has its JSON in a fence.
  const beyondText = lines.find((line) => line.text.startsWith('```') || markupOf(line.text) === 'jsonl');
  const wouldBreak = (delimiter: string): boolean => newTexts.includes(delimiter);
  return (
    formatByName(source) ??
    markupOf(text) ??
    (startsListOfStrings(lines[0]) || LIST_OF_VALUES.test(text) ? 'json' : undefined) ??
    (markupOf(beyondText?.text ?? '') === 'jsonl' || areJson(lines, /^["[]/) ? 'jsonl' : undefined) ??
    (isSeparatorHint(text) || seemsTable(start, lines) || evenDelimiters(lines).some(wouldBreak)
      ? 'csv'
      : undefined)
  );
}
