// Joins rewritten files into one that reads as they would apart, or refuses them.
import { NEWLINE } from '../io/bytes/newlines.js';
import { isBlank } from '../io/formats/format.js';
import type { Warn } from '../io/input.js';
import { InputError } from '../io/input-error.js';
import type { Piece } from '../io/records.js';
import type { Script } from '../io/script.js';
import { type Codec, UTF_8 } from '../io/text/codecs.js';
import type { LineEnd } from '../io/text/line-ends.js';
import type { ByteBuffer } from '../rows/byte-buffer.js';
import type { Splicer } from './splicer.js';

/** By its name in a message, each trait that the files must share. */
type Traits = Partial<Record<'encoding' | 'format' | 'header' | 'number of columns', string>>;

/** A second of these would not be valid after the first. */
const ONE_ONLY = ['one JSON value', 'a dump'];

const NAMES: Record<LineEnd, string> = { '\n': 'LF', '\r\n': 'CRLF', '\r': 'CR' };

/** By a file's first piece that is not blank. */
function formatOf({ bytes, layout }: Piece): string {
  if (layout.format === 'mediawiki') return 'a dump';
  if (layout.format === 'csv') return layout.hasTabs ? 'TSV' : 'CSV';
  if (layout.format !== 'json') return layout.format;
  return layout.starts.length > 0 && isBlank(bytes, 0, layout.starts[0]) ? 'jsonl' : 'one JSON value';
}

/** Whether it has JSON records that do not stand one on a line. */
function hasLooseRecords({ bytes, layout }: Piece): boolean {
  if (layout.format !== 'json') return false;
  const { starts, ends } = layout;
  return starts.some((start, i) => {
    const newline = bytes.indexOf(NEWLINE, start) + 1 || Infinity;
    return newline <= ends[i] || newline > (starts[i + 1] ?? Infinity);
  });
}

export class Seams {
  private readonly shared = new Map<string, { value: string; file: string }>();
  private current: Splicer | undefined;
  private isFirstFile = true;
  private isFirstPiece = true;
  private hasFormat = false;
  private hasJsonLines = false;
  private hasLooseJson = false;
  private hasNewQuoting = false;
  private hasPlainQuotes = false;
  /** Those of the first file that showed them. The encoding is one of an earlier file. */
  private codec: Codec | undefined;
  private lineEnd: LineEnd | undefined;
  /** The last bytes that were written. */
  private tail = Buffer.alloc(0);
  /** Whether the last line that was rewritten had no line end. Nothing may be left of it. */
  private isOpen = false;

  /** Comes before each piece. A new file is told how to write what it does not show itself. */
  turnTo(splicer: Splicer): void {
    const { current } = this;
    this.isFirstPiece = current !== splicer;
    this.current = splicer;
    if (!current || !this.isFirstPiece) return;
    current.check();
    this.isFirstFile = false;
    this.codec ??= current.codec;
    // A file that shows no encoding is ASCII so far, and so cannot be UTF-16.
    splicer.usual = {
      codec: this.codec?.width === 1 ? this.codec : undefined,
      lineEnd: this.lineEnd ?? current.original.lineEnd,
    };
  }

  /** Returns whether any file has had a piece. */
  end(): boolean {
    this.current?.check();
    return this.current !== undefined;
  }

  /** Adds to `out` what goes before `piece`, and returns the offset from which that is to be written. */
  join(out: ByteBuffer, splicer: Splicer, piece: Piece, { texts }: Script): number {
    const { bytes, layout, reading } = piece;
    const { codec = UTF_8, original } = splicer;
    const { isFirstFile, isFirstPiece } = this;
    const head = layout.format === 'csv' ? layout.head : undefined;
    const repeatsHeader = this.shared.has('header');
    const format =
      (isFirstPiece || !this.hasFormat) && !isBlank(bytes, 0, bytes.length) ? formatOf(piece) : undefined;
    if (format && ONE_ONLY.includes(format) && this.shared.get('format')?.value === format)
      throw refusal(reading.file, `it is ${format}, which cannot follow another`);
    this.require(reading.file, {
      encoding: codec.width === 2 ? codec.name : 'bytes',
      format,
      header: head && bytes.toString('utf8', 0, head.end).replace(/^[\n\ufeff]+|\n$/g, ''),
      // The same header may stand above rows with names of their own, as R writes them.
      'number of columns':
        layout.format === 'csv' && layout.rows.length > 0 ? String(layout.names.length) : undefined,
    });
    this.hasFormat = format !== undefined || (this.hasFormat && !isFirstPiece);
    const needsLineEnd = !isFirstFile || texts.some((text) => text.includes('\n'));
    this.requireLineEnd(reading.file, needsLineEnd ? splicer.newLineEnd : splicer.lineEnd);
    if (this.codec && splicer.codec && splicer.codec.name !== this.codec.name)
      splicer.warn(
        undefined,
        `it is ${codec.name} and an earlier file ${this.codec.name}, so the output mixes the two: rewrite each file on its own`,
      );
    this.hasJsonLines ||= layout.format === 'jsonl';
    this.hasLooseJson ||= hasLooseRecords(piece);
    if (this.hasJsonLines && this.hasLooseJson)
      splicer.warn(
        undefined,
        'some records do not stand one on a line, so the output is no longer JSON Lines: rewrite each file on its own',
      );
    if (isFirstPiece && isFirstFile) out.addBytes(original.mark);
    else if (isFirstPiece) out.addBytes(codec.encode(this.missingLineEnd(codec)));
    const from = head && repeatsHeader ? head.end : 0;
    this.isOpen = from < bytes.length && bytes.at(-1) !== NEWLINE;
    return from;
  }

  /** Warns of new quoting in a TSV file, and refuses it if quotes there are text, which may show only later, or in another file. */
  checkQuotes({ layout, reading }: Piece, script: Script, warn: Warn): void {
    if (layout.format !== 'csv' || layout.quotes !== 'whereNeeded') return;
    this.hasNewQuoting ||= script.encloses;
    this.hasPlainQuotes ||= layout.plainFrom < Infinity;
    if (this.hasNewQuoting && this.hasPlainQuotes)
      throw new InputError(
        reading.file,
        undefined,
        'a new text needs quoting, but other quotes in the table are read as text: --quotes says whether they are csv or text',
      );
    if (script.encloses)
      warn(
        undefined,
        'a new text gets quotes as in CSV, which plain TSV does not have: --quotes says whether they are csv or text',
      );
  }

  /** Notes what is written. */
  passed(bytes: Buffer): Buffer {
    if (bytes.length > 0) this.tail = Buffer.from(bytes.subarray(-2));
    return bytes;
  }

  private missingLineEnd(codec: Codec): string {
    const { lineEnd = '\n' } = this;
    const last = this.tail.subarray(-codec.width);
    if (this.isOpen) return lineEnd;
    if (last.equals(codec.encode('\r'))) return lineEnd === '\r' ? '' : '\n';
    return last.length === 0 || last.equals(codec.encode('\n')) ? '' : lineEnd;
  }

  private requireLineEnd(file: string, lineEnd: LineEnd | undefined): void {
    this.lineEnd ??= lineEnd;
    if (lineEnd && this.lineEnd && (lineEnd === '\r') !== (this.lineEnd === '\r'))
      throw refusal(
        file,
        `its lines end in ${NAMES[lineEnd]}, and those that have been written in ${NAMES[this.lineEnd]}`,
      );
  }

  private require(file: string, traits: Traits): void {
    for (const [name, value] of Object.entries(traits)) {
      if (value === undefined) continue;
      const first = this.shared.get(name) ?? { value, file };
      if (first.value !== value)
        throw refusal(
          file,
          `its ${name}${name === 'header' ? ', or what stands above it,' : ''} is not that of ${first.file}`,
        );
      this.shared.set(name, first);
    }
  }
}

function refusal(file: string, reason: string): InputError {
  return new InputError(
    file,
    undefined,
    `${reason}, so they cannot be written as one: rewrite each file on its own`,
  );
}
