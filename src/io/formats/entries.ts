import { peek } from '../bytes/streams.js';
import { readText } from '../bytes/text.js';
import type { Input } from '../input.js';
import { CsvParser } from './csv.js';
import { type Entry, isBlank, lineByLine, type Parser, type Reading } from './format.js';
import { headerAt } from './header.js';
import { JsonParser, jsonLinesParser } from './json.js';
import { MediaWikiParser } from './mediawiki.js';

const PARSERS = {
  jsonl: jsonLinesParser,
  json: (reading) => new JsonParser(reading),
  csv: (reading) => new CsvParser(reading),
  tsv: (reading) => new CsvParser(reading),
  lines: (reading) => lineByLine((text, line) => ({ [reading.column]: text, line })),
  mediawiki: (reading) => new MediaWikiParser(reading),
} satisfies Record<string, (reading: Reading) => Parser>;

export type Format = keyof typeof PARSERS;
export const FORMATS = Object.keys(PARSERS) as readonly Format[];

export interface ReadOptions {
  /** Default: by the file's extension, or else by its first line. */
  format?: Format;
  /** Default: UTF-8, UTF-16 or Windows-1252, by the file's bytes. */
  encoding?: string;
}

const EXTENSIONS = new Map<string | undefined, Format>([
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
  ['json', 'json'],
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['xml', 'mediawiki'],
]);

function formatByStart(text: string, plainByName: boolean, reading: Reading): Format {
  const line = /\S.*/.exec(text)?.[0] ?? '';
  if (line.length < 10_000 && (headerAt(line, 0, reading)?.names.length ?? 0) > 1 && !/^[{[]/.test(line))
    return 'csv';
  if (/^\{\s*"/.test(line) && (!plainByName || line.includes(`"${reading.column}"`))) return 'jsonl';
  if (plainByName) return 'lines';
  if (/^(?:\[\s*\{\s*"|[[{]\s*$)/.test(line)) return 'json';
  return /^<(?:mediawiki[\s>]|\?xml )/.test(line) ? 'mediawiki' : 'lines';
}

/** A file's records, several at a time. Each list must be read before the next is asked for. */
export async function* readEntries(
  input: Input,
  reading: Reading,
  options: ReadOptions,
): AsyncGenerator<Iterable<Entry>> {
  if (options.format !== undefined && !FORMATS.includes(options.format)) {
    throw new RangeError(`unknown format "${options.format}": the formats are ${FORMATS.join(', ')}`);
  }
  const extension =
    typeof input === 'string' ? /\.(\w+?)(?:\.gz|\.bz2)?$/.exec(input.toLowerCase())?.[1] : undefined;
  const { head, all } = await peek(
    readText(input, options.encoding),
    (pieces) => !isBlank(pieces.at(-1)?.text ?? ''),
  );
  const format =
    options.format ??
    EXTENSIONS.get(extension) ??
    formatByStart(head.at(-1)?.text ?? '', extension === 'txt' || extension === 'log', reading);
  const parser: Parser = PARSERS[format](reading);
  for await (const piece of all) yield parser.push(piece);
  yield parser.end();
}
