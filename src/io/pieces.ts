// Cuts a file into pieces of whole records.
import { LIMITS } from '../common/limits.js';
import { NEWLINE } from './bytes/newlines.js';
import { Backlog } from './bytes/streams.js';
import { type Lines, readText, type TextOptions, TOO_LONG } from './bytes/text.js';
import { csvCutter } from './formats/csv.js';
import { formatByName, formatByStart } from './formats/detect.js';
import { type Cutter, type CutterOptions, isBlank, type Reading } from './formats/format.js';
import { jsonCutter } from './formats/json.js';
import { dumpCutter } from './formats/mediawiki.js';
import type { Source, Warn } from './input.js';
import { InputError } from './input-error.js';
import { FORMATS, type Format, type ReadOptions } from './options.js';
import { type Layout, lineFinder, type Piece } from './records.js';

const CUTTERS: Readonly<Record<Format, (reading: Reading, options: CutterOptions) => Cutter<Layout>>> = {
  lines: () => (bytes) => ({ used: bytes.length, layout: { format: 'lines' } }),
  jsonl: () => (bytes) => ({ used: bytes.length, layout: { format: 'jsonl' } }),
  json: jsonCutter,
  csv: (reading, options) => csvCutter(reading, options, false),
  tsv: (reading, options) => csvCutter(reading, options, true),
  mediawiki: (_, options) => dumpCutter(options),
};

/** A cutter reads an unfinished record again from its start. Past this length, it does so only when that has doubled. */
const LONG_RECORD_BYTES = 1 << 22;

/** More than any rule for telling formats needs of a line. */
const TELLING_LENGTH = 1 << 16;

function firstLineOf(bytes: Buffer): string {
  let start = 0;
  for (
    let end = bytes.indexOf(NEWLINE);
    end >= 0 && isBlank(bytes, start, end);
    end = bytes.indexOf(NEWLINE, start)
  )
    start = end + 1;
  return /\S.*/.exec(bytes.toString('utf8', start, start + TELLING_LENGTH))?.[0] ?? '';
}

export async function* readPieces(
  source: Source,
  reading: Reading,
  options: ReadOptions,
  warn: Warn,
  mode: TextOptions['mode'],
): AsyncGenerator<Piece> {
  if (options.format !== undefined && !FORMATS.includes(options.format))
    throw new RangeError(`unknown format "${options.format}": the formats are ${FORMATS.join(', ')}`);
  const named = options.format ?? formatByName(source);
  const backlog = new Backlog();
  let cutter: Cutter<Layout> | undefined;
  let [line, added, waitFor] = [1, 0, 0];

  /** `bytes` start on `line`. Returns how many it has used. */
  function* cut(bytes: Buffer, last: boolean, encoding: string | undefined): Generator<Piece, number> {
    if (!cutter && !named && !last && isBlank(bytes, 0, bytes.length)) return 0;
    cutter ??= CUTTERS[named ?? formatByStart(source, firstLineOf(bytes), reading, warn)](reading, {
      warn,
      header: options.header ?? true,
      quotes: options.quotes,
    });
    const lineAt = lineFinder(bytes, line);
    const { used, layout, fault, addedLines = 0 } = cutter(bytes, last, lineAt);
    added += addedLines;
    const error = fault && new InputError(reading.file, lineAt(fault.offset), fault.message);
    const [first, rest] = [line, bytes.length - used];
    if (rest > 0) line = lineAt(used);
    if (used > 0) yield { reading, bytes: bytes.subarray(0, used), line: first, layout, encoding };
    if (error) throw error;
    waitFor = rest > LONG_RECORD_BYTES ? Math.min(2 * rest, LIMITS.recordLength) : 0;
    if (rest > LIMITS.recordLength) throw new InputError(reading.file, line, TOO_LONG);
    return used;
  }

  let latest: Lines | undefined;
  for await (latest of readText(source, { encoding: options.encoding, warn, mode })) {
    if (backlog.length === 0)
      backlog.add(latest.bytes.subarray(yield* cut(latest.bytes, false, latest.encoding)));
    else {
      backlog.add(latest.bytes);
      if (backlog.length >= waitFor) backlog.drop(yield* cut(backlog.bytes, false, latest.encoding));
    }
    if (backlog.length === 0) line = latest.nextLine + added;
  }
  yield* cut(backlog.bytes, true, latest?.encoding);
}
