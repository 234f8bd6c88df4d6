// Encodings: telling them apart, and turning them into UTF-8.
import { isAscii, isUtf8 } from 'node:buffer';
import type { Warn } from '../input.js';
import { Fault, NotText } from '../input-error.js';
import type { Chunks } from './streams.js';

/** Bytes 0x80 to 0x9f. Some Node versions decode this code page as Latin-1, so it is spelled out. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

// What Western text hardly has, read as Latin-1.
/** Three starts of UTF-8 sequences, as in UTF-8 with a stray byte. */
const MOSTLY_UTF8 = /(?:[\xc2-\xef][\x80-\xbf].*?){3}/;
/** Four non-ASCII bytes in a row that are not one rule or padding, as in another code page. */
const FOREIGN = /([\x80-\xff])(?!\1)([\x80-\xff])(?!\2)[\x80-\xff]{2}/;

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

/** The encoding that XML declares, unless that is of Unicode, which its bytes tell better. */
export function declaredEncoding(head: Buffer): string | undefined {
  const label = /^<\?xml[^>\n]*\sencoding=["']([\w.:-]+)/.exec(head.toString('latin1', 0, 200))?.[1];
  if (label === undefined || /^utf/i.test(label)) return undefined;
  try {
    return encodingNamed(label);
  } catch {
    throw new Fault(`it declares the unknown encoding "${label}": ${FIX}`);
  }
}

export function decodeWhole(bytes: Buffer, encoding: string): string {
  if (encoding !== 'windows-1252') return new TextDecoder(encoding).decode(bytes);
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/** Turns any encoding into UTF-8. A byte-order mark stays. */
export async function* transcode(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  for await (const chunk of chunks)
    yield Buffer.from(
      encoding === 'windows-1252' ? decodeWhole(chunk, encoding) : decoder.decode(chunk, { stream: true }),
    );
  if (decoder.decode()) throw new Fault('the file is cut off in the middle of a character');
}

/** Makes whole lines well-formed UTF-8. */
export interface LineDecoder {
  /** Whether all of `lines` can stay as they are. If not, they must be taken one by one. */
  accepts(lines: Buffer): boolean;
  decode(line: Buffer, number: number): Buffer;
}

/** For text whose encoding is known, and which has been transcoded from that. */
export function checkingDecoder(encoding: string, warn: Warn): LineDecoder {
  // Node reads windows-949 as plain EUC-KR, and gives control characters for the syllables that it lacks.
  const lost = encoding === 'euc-kr' ? /[\ufffd\x80-\x9f]/ : /\ufffd/;
  const accepts = (lines: Buffer): boolean =>
    encoding.startsWith('utf') ? isUtf8(lines) : isAscii(lines) || !lost.test(lines.toString());
  return {
    accepts,
    decode(line, number) {
      if (accepts(line)) return line;
      warn(
        number,
        `Node's decoder cannot read all of the text as ${encoding}, so some characters are lost: check the encoding, or convert the file with iconv`,
      );
      return Buffer.from(line.toString());
    },
  };
}

/**
 * Reads a line as UTF-8 if it can be. Any other is Windows-1252 if no UTF-8 came before, and otherwise has
 * its bad bytes replaced. With `strict`, a file that mixes the two or has a NUL is refused instead.
 */
export class GuessingDecoder implements LineDecoder {
  private seen: 'utf-8' | 'windows-1252' | undefined;
  private sawNul = false;

  constructor(
    private readonly strict: boolean,
    private readonly warn: Warn,
  ) {}

  accepts(lines: Buffer): boolean {
    if (!this.sawNul && lines.includes(0)) return false;
    if (this.seen !== 'utf-8' && isAscii(lines)) return true;
    if (this.seen === 'windows-1252' || !isUtf8(lines)) return false;
    this.seen = 'utf-8';
    return true;
  }

  decode(line: Buffer, number: number): Buffer {
    if (!this.sawNul && line.includes(0)) {
      if (this.strict || number === 1)
        throw new NotText(
          `it has a NUL byte, so it is binary or in an unknown encoding; if it is text, ${FIX}`,
        );
      this.sawNul = true;
      this.warn(number, 'it has a NUL byte, which is read as the character U+0000');
    }
    if (this.accepts(line)) return line;
    if (isUtf8(line)) {
      this.mixed(number, 'this line is UTF-8, though earlier ones are not', 'is read as UTF-8');
      return line;
    }
    const start = line.toString('latin1', 0, 1000);
    const mostlyUtf8 =
      MOSTLY_UTF8.test(start) &&
      !this.strict &&
      8 * line.toString().split('\ufffd').length < start.length + 16;
    if (this.seen === 'utf-8' || mostlyUtf8) {
      this.mixed(number, 'this line is not UTF-8, though earlier ones are', 'has U+FFFD for its bad bytes');
      return Buffer.from(line.toString());
    }
    if (FOREIGN.test(start) || MOSTLY_UTF8.test(start))
      throw new NotText(`this line is neither UTF-8 nor likely to be Windows-1252: ${FIX}`);
    this.seen = 'windows-1252';
    this.warn(number, `it is not UTF-8, and is read as Windows-1252: for another code page, ${FIX}`);
    return Buffer.from(decodeWhole(line, 'windows-1252'));
  }

  private mixed(number: number, what: string, outcome: string): void {
    if (this.strict) throw new NotText(`${what}: ${FIX} (utf-8 replaces the bad bytes)`);
    this.warn(
      number,
      `the file is not all UTF-8, and a line like this one ${outcome}: to have it otherwise, ${FIX}`,
    );
  }
}
