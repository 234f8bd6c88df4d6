// Cuts a file into pieces of whole records.
import { LIMITS } from '../common/limits.js';
import { lineFinder, NEWLINE, RETURN } from './bytes/newlines.js';
import { Backlog, CHUNK_BYTES } from './bytes/streams.js';
import { csvCutter } from './formats/csv/cutter.js';
import { formatByName, formatByStart } from './formats/detect.js';
import { type Cutter, type CutterOptions, noteFor, type Reading } from './formats/format.js';
import { jsonCutter } from './formats/json/cutter.js';
import { INNER_RETURN } from './formats/lines.js';
import { dumpCutter } from './formats/mediawiki/cutter.js';
import type { Source } from './input.js';
import { InputError, TOO_LONG } from './input-error.js';
import { FORMATS, type Format, type ReadOptions } from './options.js';
import type { Layout, Piece } from './records.js';
import { readText, type TextOptions } from './text/read-text.js';

const CUTTERS: Readonly<Record<Format, (reading: Reading, options: CutterOptions) => Cutter<Layout>>> = {
  lines: () => (bytes) => ({ used: bytes.length, layout: { format: 'lines' } }),
  jsonl: () => (bytes) => ({ used: bytes.length, layout: { format: 'jsonl' } }),
  json: jsonCutter,
  csv: (reading, options) => csvCutter(reading, options, false),
  tsv: (reading, options) => csvCutter(reading, options, true),
  mediawiki: dumpCutter,
};

/** Their records do not end with lines, and a whole file may be one line. The others' cutters get whole lines. */
const FREE_FORM: readonly (Format | undefined)[] = ['json', 'mediawiki'];

/** A cutter reads an unfinished record again from its start. Past this length, it does so only when that has doubled. */
const LONG_RECORD_BYTES = 1 << 22;

/** The pieces' bytes, end to end, are the file's whole text. */
export async function* readPieces(
  source: Source,
  reading: Reading,
  options: ReadOptions,
  text: Omit<TextOptions, 'encoding'>,
): AsyncGenerator<Piece> {
  if (options.format !== undefined && !FORMATS.includes(options.format))
    throw new RangeError(`unknown format "${options.format}": the formats are ${FORMATS.join(', ')}`);
  const backlog = new Backlog();
  let format = options.format ?? formatByName(source);
  let cutter: Cutter<Layout> | undefined;
  let [line, added, waitFor, hadReturn] = [1, 0, 0, false];

  /** `given` starts on `line`. Returns how many of its bytes it has used. */
  function* cut(given: Buffer, last: boolean): Generator<Piece, number> {
    format ??= formatByStart(source, given, last, reading, text.warn);
    if (!format) return 0;
    cutter ??= CUTTERS[format](reading, { header: options.header ?? true, quotes: options.quotes });
    const bytes =
      last || FREE_FORM.includes(format) ? given : given.subarray(0, given.lastIndexOf(NEWLINE) + 1);
    const lineAt = lineFinder(bytes, line);
    const { used: cut, layout, fault, addedLines = 0 } = cutter(bytes, last, noteFor(lineAt, text.warn));
    const used = last && !fault ? bytes.length : cut;
    added += addedLines;
    const isLineByLine = layout.format === 'lines' || (layout.format === 'csv' && layout.names.length === 1);
    const stray = hadReturn && isLineByLine ? bytes.indexOf(RETURN) : -1;
    if (stray >= 0 && stray < used) text.warn(lineAt(stray), INNER_RETURN);
    const error = fault && new InputError(reading.file, lineAt(fault.offset), fault.message);
    const [first, rest] = [line, given.length - used];
    if (rest > 0) line = lineAt(used);
    if (used > 0) yield { reading, bytes: bytes.subarray(0, used), line: first, layout };
    if (error) throw error;
    if (rest > LIMITS.recordLength) throw new InputError(reading.file, line, TOO_LONG);
    waitFor = bytes.length - used > LONG_RECORD_BYTES ? Math.min(2 * rest, LIMITS.recordLength) : 0;
    return used;
  }

  for await (const block of readText(source, { ...text, encoding: options.encoding })) {
    const { bytes, nextLine } = block;
    hadReturn = block.hadReturn;
    if (backlog.length === 0) backlog.add(bytes.subarray(yield* cut(bytes, false)));
    else {
      if (backlog.length + bytes.length > LIMITS.recordLength + 4 * CHUNK_BYTES)
        throw new InputError(reading.file, line, TOO_LONG);
      backlog.add(bytes);
      const mayEnd = !format || FREE_FORM.includes(format) || bytes.includes(NEWLINE);
      if (mayEnd && backlog.length >= waitFor) backlog.drop(yield* cut(backlog.bytes, false));
    }
    if (backlog.length === 0) line = nextLine + added;
  }
  yield* cut(backlog.bytes, true);
}
