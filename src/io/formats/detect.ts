// Tells the format of a file by its name, or else by its first line.
import type { Source, Warn } from '../input.js';
import type { Format } from '../options.js';
import { FLAGS, type Reading } from './format.js';
import { headerAt } from './header.js';

const EXTENSIONS = new Map<string | undefined, Format>([
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
  ['json', 'json'],
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['xml', 'mediawiki'],
]);

const MAX_HEADER_LENGTH = 10_000;

export function extensionOf(source: Source): string | undefined {
  return typeof source === 'string'
    ? /\.(\w+?)(?:\.gz|\.bz2|\.xz|\.zst)?$/.exec(source.toLowerCase())?.[1]
    : undefined;
}

export function formatByName(source: Source): Format | undefined {
  return EXTENSIONS.get(extensionOf(source));
}

/** Whether a first line that names the column among others is a header, and not prose, a log or a pattern. */
function startsTable(line: string, plainByName: boolean, reading: Reading, warn: Warn): boolean {
  const header =
    line.length < MAX_HEADER_LENGTH && !/^[{[]/.test(line) ? headerAt(line, 0, reading) : undefined;
  if (!header || header.names.length < 2) return false;
  const [hasBars, hasSpaces] = [header.delimiter === 0x7c, header.names.some((name) => name.includes(' '))];
  const isData = header.names.some((name) => /^\d/.test(name)) || (hasSpaces && (hasBars || header.padded));
  const isTable = !isData && !(hasBars && reading.side === 'patterns' && !header.names.includes('id'));
  const flag = FLAGS[reading.side].format;
  if (!isTable)
    warn(
      undefined,
      `it is read as lines, though its first could be a header: ${flag} csv reads it as a table`,
    );
  else if (plainByName || hasBars || hasSpaces || header.padded)
    warn(
      undefined,
      `it is read as a table, since its first line names the column: ${flag} lines reads it as lines`,
    );
  return isTable;
}

/** `line` is the first that is not blank. */
export function formatByStart(source: Source, line: string, reading: Reading, warn: Warn): Format {
  const extension = extensionOf(source);
  const plainByName = extension === 'txt' || extension === 'log';
  if (startsTable(line, plainByName, reading, warn)) return 'csv';
  const namesColumn =
    line.includes(`"${reading.columns[0].split('.')[0]}"`) || line.includes(`"${reading.columns[0]}"`);
  if (/^\{\s*"/.test(line) && (!plainByName || namesColumn)) return 'jsonl';
  if (plainByName) return 'lines';
  if (/^(?:\[\s*\{\s*"|[[{]\s*$)/.test(line)) return 'json';
  return /^<(?:mediawiki[\s>]|page>|\?xml )/.test(line) ? 'mediawiki' : 'lines';
}
