// Writes one file anew by the scripts of its pieces: old bytes as they were saved, and new texts in its encoding.
import { statSync } from 'node:fs';
import { lineFinder, NEWLINE } from '../io/bytes/newlines.js';
import { nameOf, type Source, type Warn } from '../io/input.js';
import { Fault, InputError, inputErrorFor } from '../io/input-error.js';
import { type Piece, Records } from '../io/records.js';
import type { Script } from '../io/script.js';
import { type Codec, Unwritable, UTF_8 } from '../io/text/codecs.js';
import type { LineEnd } from '../io/text/line-ends.js';
import { NAME_IT } from '../io/text/marks.js';
import { Original } from '../io/text/original.js';
import { readText } from '../io/text/read-text.js';
import type { ByteBuffer } from '../rows/byte-buffer.js';

const isAsciiText = (text: string): boolean => !/[^\0-\x7f]/.test(text);

export class Splicer {
  readonly original = new Original();
  /** How new texts are written for as long as the file does not show it. */
  usual: { codec?: Codec; lineEnd?: LineEnd } = {};
  /** The encoding in which new texts beyond ASCII are written, once there is one. */
  private chosen: Codec | undefined;
  /** Whether that is an earlier file's, and may lack characters. */
  private borrowsCodec = false;
  /** A table's, which need not be that of a break inside its first cells. */
  private rowEnd: LineEnd | undefined;
  /** Undefined until its first piece. */
  private isOneLine: boolean | undefined;

  constructor(
    private readonly source: Source,
    private readonly encoding: string | undefined,
    readonly warn: Warn,
  ) {}

  get codec(): Codec | undefined {
    return this.original.decoder?.codec ?? this.chosen;
  }

  /** A CR after its only line may be half of a CRLF, so it counts only where a new line end has nothing else to go by. */
  get lineEnd(): LineEnd | undefined {
    const lineEnd = this.rowEnd ?? this.original.lineEnd;
    return lineEnd === '\r' && this.isOneLine ? undefined : lineEnd;
  }

  /** For a new line break, in the file or before it. */
  get newLineEnd(): LineEnd {
    return this.lineEnd ?? this.usual.lineEnd ?? this.original.lineEnd ?? '\n';
  }

  /** Settles a table's line end by its first piece, and the encoding by the first script that depends on it. */
  async prepare(piece: Piece, { texts }: Script): Promise<void> {
    const { bytes, layout } = piece;
    this.isOneLine = this.isOneLine === undefined && !bytes.subarray(0, -1).includes(NEWLINE);
    if (layout.format === 'csv' && layout.head) {
      const { view } = new Records(piece);
      // That of the header, or without one of the first row.
      const end = layout.head.end || (view.count > 1 ? view.startOf(1) : bytes.length);
      if (layout.head.endInReturn) this.rowEnd = '\r';
      else if (bytes[end - 1] === NEWLINE) this.rowEnd = this.original.lineEndAt(end - 1);
    }
    if (this.chosen || texts.every(isAsciiText)) return;
    const own = this.codec ?? (await this.lookAhead());
    this.chosen = own ?? this.usual.codec ?? UTF_8;
    this.borrowsCodec = !own && this.chosen !== UTF_8;
  }

  /** Refuses to have mixed two encodings. */
  check(): void {
    const { chosen, codec, original } = this;
    const refuse = (reason: string): InputError => new InputError(nameOf(this.source), undefined, reason);
    if (chosen && original.decoder?.isForeign)
      throw refuse(`its encoding is unknown, so a replacement beyond ASCII cannot be written: ${NAME_IT}`);
    if (chosen && codec !== chosen)
      throw refuse(
        `it turns out to be ${codec?.name}, after replacements were written as ${chosen.name}: ${NAME_IT}`,
      );
  }

  /** Adds the piece to `out`, without its bytes before `from`. Each result is valid until the next is asked for. */
  *splice(out: ByteBuffer, piece: Piece, script: Script, from: number): Generator<Buffer> {
    this.check();
    const encoded: { codec: Codec; bytes: Buffer }[] = [];
    for (let step = 0; step < script.steps.length; ) {
      step = this.fill(out, piece, script, from, step, encoded);
      if (step < script.steps.length) yield out.take();
    }
    this.original.drop(piece.bytes.length);
    yield out.take();
  }

  /** Takes the steps from `first` on until `out` is full, and returns the next. */
  private fill(
    out: ByteBuffer,
    { bytes, line, reading }: Piece,
    { steps, texts }: Script,
    from: number,
    first: number,
    encoded: { codec: Codec; bytes: Buffer }[],
  ): number {
    const { original } = this;
    let at = first;
    try {
      for (; at < steps.length && !out.isFull; at += 2) {
        if (steps[at] >= 0) original.copy(out, bytes, Math.max(from, steps[at]), steps[at + 1]);
        else {
          const [index, codec] = [~steps[at], original.codecAt(steps[at + 1]) ?? this.codec ?? UTF_8];
          if (encoded[index]?.codec !== codec)
            encoded[index] = { codec, bytes: this.encode(texts[index], codec) };
          out.addBytes(encoded[index].bytes);
        }
      }
      return at;
    } catch (error) {
      throw inputErrorFor(reading.file, error, lineFinder(bytes, line)(steps[at + 1]));
    }
  }

  private encode(text: string, codec: Codec): Buffer {
    // Where rows end in CR and cells have LF, a new CR before an old LF would make one break of two.
    const lineEnd = (this.lineEnd === '\r' && this.original.lineEnd) || this.newLineEnd;
    try {
      return codec.encode(lineEnd === '\n' ? text : text.replace(/\r?\n/g, lineEnd));
    } catch (error) {
      if (!(this.borrowsCodec && error instanceof Unwritable)) throw error;
      throw new Fault(`${error.what}, the encoding of an earlier file: rewrite each file on its own`);
    }
  }

  /** The encoding that a later line shows. Only a file can be read twice. */
  private async lookAhead(): Promise<Codec | undefined> {
    const { source, encoding } = this;
    if (typeof source !== 'string' || source === '-' || !statSync(source).isFile()) return undefined;
    let likely: Codec | undefined;
    try {
      for await (const { codec, sawCut } of readText(source, { encoding, refusing: 'nothing', warn() {} })) {
        if (codec) return codec;
        // Lines that are cut off decide nothing, but they have been read as UTF-8.
        if (sawCut) likely = UTF_8;
      }
    } catch {
      // The first reading meets it too, in its place.
    }
    return likely;
  }
}
