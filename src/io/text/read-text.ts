// The one place where bytes become text: unpacked, in UTF-8, without a byte-order mark, and with "\n" for every line end.
import { isUtf8 } from 'node:buffer';
import { countNewlines, NEWLINE } from '../bytes/newlines.js';
import { peek } from '../bytes/streams.js';
import { readBytes, TELLING_BYTES, whyNotText } from '../bytes/unpack.js';
import { nameOf, type Source, type Warn } from '../input.js';
import { Fault, inputErrorFor, NotText } from '../input-error.js';
import { blocksOf } from './blocks.js';
import { type Codec, codecFor, UTF_8 } from './codecs.js';
import { type Decoder, GuessingDecoder, KnownDecoder, type Refusing, seemsUtf8 } from './decoders.js';
import { type LineEnd, lineEndOf, withNewlines } from './line-ends.js';
import { announcedEncoding, declaredEncoding, encodingNamed, markOf } from './marks.js';
import type { Original } from './original.js';

/** Whole lines of a file, or a stretch of a long one. It is valid until the next is asked for. */
export interface Block {
  readonly bytes: Buffer;
  /** The number of the line on which the file goes on after it. */
  readonly nextLine: number;
  /** Whether the file has had a CR so far. Those that ended no line are still there. */
  readonly hadReturn: boolean;
  /** The file's encoding, once that is known. */
  readonly codec: Codec | undefined;
  /** Whether a line so far has seemed to be UTF-8 that is cut off. */
  readonly sawCut: boolean;
}

export interface TextOptions {
  readonly encoding: string | undefined;
  readonly warn: Warn;
  readonly refusing: Refusing;
  /** It is told how the text was saved. */
  readonly original?: Original;
  /** Ends a read that waits. */
  readonly stop?: AbortSignal;
}

/** Four bytes tell UTF-16, and a line or TELLING_BYTES the rest. A slow pipe's short first line must not wait. */
function tellsEncoding(head: Buffer): boolean {
  if (head.length >= TELLING_BYTES) return true;
  return (
    head.includes(NEWLINE) && (head.length >= 4 || (head.length > 1 && !head.includes(0) && head[0] < 0xfe))
  );
}

/** A file's mark counts for more than the user's word, which is for all files. */
function decoderFor(head: Buffer, { encoding: named, refusing, warn }: TextOptions): Decoder {
  const marked = announcedEncoding(head, named, warn);
  const name = marked ?? named ?? declaredEncoding(head);
  if (!name || (name === 'utf-8' && !named))
    return new GuessingDecoder(name ? UTF_8 : undefined, refusing, warn);
  const codec = codecFor(name);
  // In UTF-16, a newline or a space has a NUL.
  const lines = head.subarray(0, head.lastIndexOf(NEWLINE) + 1 || head.length);
  if (codec.width === 2 && !marked && lines.length > 0 && !head.includes(0) && isUtf8(lines))
    warn(undefined, seemsUtf8(codec));
  return new KnownDecoder(codec, marked && !named ? refusing : undefined, warn);
}

/** Nothing that it yields depends on how the bytes were chunked, but for where one yield ends and the next begins. */
export async function* readText(source: Source, options: TextOptions): AsyncGenerator<Block> {
  const { encoding, original } = options;
  // A wrong name is an error, even where a mark overrules it.
  if (encoding !== undefined) encodingNamed(encoding);
  let [line, isOpen, hadReturn] = [1, false, false];
  let lineEnd: LineEnd | undefined;
  const bytes = readBytes(source, options.stop);
  try {
    const [head, chunks] = await peek(bytes, tellsEncoding);
    const format = whyNotText(head);
    if (format) throw new NotText(format);
    const decoder = decoderFor(head, options);
    let markLength = markOf(head).length;
    if (original) Object.assign(original, { decoder, mark: Buffer.from(head.subarray(0, markLength)) });
    if (original && decoder.codec?.name === 'iso-2022-jp')
      throw new Fault('iso-2022-jp cannot be rewritten: convert the file to UTF-8 first');
    for await (const block of blocksOf(chunks, decoder.codec)) {
      const raw = block.subarray(markLength);
      const texts: Buffer[] = [];
      markLength = 0;
      if (decoder.codec?.width !== 2) lineEnd ??= lineEndOf(raw);
      try {
        for (const run of decoder.runs(raw, line, lineEnd)) {
          lineEnd ??= lineEndOf(run.decoded);
          if (original) original.lineEnd = lineEnd;
          const text = original ? original.add(run) : withNewlines(run.decoded, lineEnd).text;
          hadReturn ||= text !== run.decoded;
          texts.push(text);
        }
      } finally {
        // The lines before a fault come first.
        const text = texts.length === 1 ? texts[0] : Buffer.concat(texts);
        line += countNewlines(text);
        isOpen = text.at(-1) !== NEWLINE;
        const { codec, sawCut } = decoder;
        if (text.length > 0) yield { bytes: text, nextLine: line, hadReturn, codec, sawCut };
      }
    }
    decoder.end(isOpen ? line : line - 1);
  } catch (error) {
    throw inputErrorFor(nameOf(source), error, line);
  } finally {
    await bytes.return(undefined);
  }
}
