import { isAscii, isUtf8 } from 'node:buffer';
import { Fault, NotText } from '../input-error.js';

/** Bytes 0x80 to 0x9f. Some Node versions decode this code page as Latin-1, so it is spelled out. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/**
 * What Western text hardly has, read as Latin-1: four non-ASCII bytes in a row that are not one rule or
 * padding, as in another code page, or three that start UTF-8 sequences, as in UTF-8 with a stray byte.
 */
const FOREIGN_BYTES = /([\x80-\xff])(?!\1)([\x80-\xff])(?!\2)[\x80-\xff]{2}|(?:[\xc2-\xef][\x80-\xbf].*?){3}/;

const FIX = 'name the encoding with --encoding';

/** The standard name of an encoding label. */
export function encodingNamed(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new RangeError(`unknown encoding "${label}": try utf-8, utf-16le, windows-1252 or windows-1251`);
  }
}

/** The encoding that the first four bytes of a file announce, if any. */
export function markedEncoding([a, b, c, d]: Buffer): string | undefined {
  if ((a === 0xff && b === 0xfe && (c || d || c === undefined)) || (a && b === 0 && c && d === 0))
    return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

/** Turns any encoding into UTF-8. */
export async function* transcode(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  const decode = (chunk: Buffer): string =>
    encoding === 'windows-1252' ? fromWindows1252(chunk) : decoder.decode(chunk, { stream: true });
  for await (const chunk of chunks) yield Buffer.from(decode(chunk));
  if (decoder.decode()) throw new Fault('the file is cut off in the middle of a character');
}

function fromWindows1252(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/**
 * Tells UTF-8 from Windows-1252 by the first line that is not ASCII, and holds the later lines to that:
 * a file that mixes the two, or is in some other code page, is refused and not misread.
 */
export class LineDecoder {
  private legacy: boolean | undefined;

  /** Whole lines at once, or undefined if they must be taken one by one. */
  decodeAll(lines: Buffer): string | undefined {
    if (lines.includes(0)) return undefined;
    if (isAscii(lines)) return lines.toString('latin1');
    if (this.legacy || !isUtf8(lines)) return undefined;
    this.legacy = false;
    return lines.toString();
  }

  decodeOne(line: Buffer): string {
    const text = this.decodeAll(line);
    if (text !== undefined) return text;
    if (line.includes(0))
      throw new NotText(
        `it has a NUL byte, so it is binary or in an unknown encoding; if it is text, ${FIX}`,
      );
    if (this.legacy === false) {
      throw new NotText(
        `this line is not UTF-8, though earlier ones are: ${FIX} (utf-8 replaces the bad bytes)`,
      );
    }
    if (isUtf8(line)) throw new NotText(`this line is UTF-8, though earlier ones are not: ${FIX}`);
    if (FOREIGN_BYTES.test(line.toString('latin1', 0, 1000))) {
      throw new NotText(`this line is neither UTF-8 nor likely to be Windows-1252: ${FIX}`);
    }
    this.legacy = true;
    return fromWindows1252(line);
  }
}
