// Decodes a file's lines: by an encoding that is known, or by a guess for each line.
import { isAscii, isUtf8 } from 'node:buffer';
import { nextBoundary } from '../../text/utf8.js';
import { countNewlines, NEWLINE, RETURN } from '../bytes/newlines.js';
import type { Warn } from '../input.js';
import { Fault, NotText } from '../input-error.js';
import { type Codec, UTF_8, WINDOWS_1252 } from './codecs.js';
import { beforeCut, isMostlyUtf8, isOdd } from './damage.js';
import type { LineEnd } from './line-ends.js';
import { NAME_IT } from './marks.js';

/** Lines in one encoding. Without a `codec` they do not show which, and were read as UTF-8. */
export interface Run {
  readonly raw: Buffer;
  readonly decoded: Buffer;
  readonly codec: Codec | undefined;
}

/** What is refused: all that is not plainly text in one encoding; a file that is mostly no text; or nothing. */
export type Refusing = 'odd lines' | 'odd files' | 'nothing';

export interface Decoder {
  /** The file's encoding, once that is known. */
  readonly codec: Codec | undefined;
  /** Whether the file is in none that can be told. */
  readonly isForeign: boolean;
  /** Whether a line has seemed to be UTF-8 that is cut off. That says too little to decide for the file. */
  readonly sawCut: boolean;
  /** `raw` starts on `line`. The runs before a fault come first. */
  runs(raw: Buffer, line: number, lineEnd: LineEnd | undefined): Iterable<Run>;
  /** The file had so many `lines`. */
  end(lines: number): void;
}

/** Reports the NUL on `line`. */
function judgeNul(line: number, refusing: Refusing, warn: Warn): void {
  if (refusing === 'odd lines' || (refusing === 'odd files' && line === 1))
    throw new NotText(
      `it has a NUL byte, so it is binary or in an unknown encoding; if it is text, ${NAME_IT}`,
    );
  warn(line, 'it has a NUL byte, which is read as the character U+0000');
}

/** So many bytes of UTF-8 text before a CRLF, or before an LF, are no UTF-16 but by a rare chance. */
const [TEXT_BEFORE_CRLF, TEXT_BEFORE_LF] = [3, 24];

/** Whether UTF-16 holds a line of UTF-8, as when two programs write to one log. */
function hasNarrowLine(raw: Buffer): boolean {
  for (let at = raw.indexOf(NEWLINE); at >= 0; at = raw.indexOf(NEWLINE, at + 1)) {
    const end = raw[at - 1] === RETURN ? at - 1 : at;
    const needed = end < at || at === raw.length - 1 ? TEXT_BEFORE_CRLF : TEXT_BEFORE_LF;
    let start = end;
    while (end - start < needed && raw[start - 1] >= 0x20) start--;
    if (end - start === needed && isUtf8(raw.subarray(nextBoundary(raw, start), end))) return true;
  }
  return false;
}

export function seemsUtf8({ name }: Codec): string {
  return `it is read as ${name}, but looks like UTF-8: if it is, name no encoding, or save it with a byte-order mark`;
}

export class KnownDecoder implements Decoder {
  readonly isForeign = false;
  readonly sawCut = false;
  private mayBeUtf8: boolean;

  /** `refusing` is undefined if the user has named the encoding, and so knows that it is text. */
  constructor(
    readonly codec: Codec,
    private readonly refusing: Refusing | undefined,
    private readonly warn: Warn,
  ) {
    this.mayBeUtf8 = !codec.name.startsWith('utf');
  }

  *runs(raw: Buffer, line: number): Generator<Run> {
    const { codec, refusing, warn } = this;
    const decoded = codec.decode(raw);
    const lineAt = (offset: number): number => line + countNewlines(decoded.subarray(0, offset));
    if (this.mayBeUtf8 && !isAscii(raw)) {
      this.mayBeUtf8 = false;
      if (isUtf8(raw)) warn(undefined, seemsUtf8(codec));
    }
    const lost = decoded === raw || codec.width === 2 ? -1 : this.firstLoss(raw, decoded);
    if (lost >= 0)
      warn(
        lineAt(lost),
        codec === UTF_8
          ? 'a line like this one is not UTF-8, and has U+FFFD for its bad bytes'
          : `Node's decoder cannot read all of the text as ${codec.name}, so some characters are misread: check the encoding, or convert the file with iconv`,
      );
    if (codec.width === 2 && hasNarrowLine(raw))
      warn(
        undefined,
        'it is read as UTF-16, but seems to have lines in another encoding too, which are misread: split the file',
      );
    const nul = refusing ? decoded.indexOf(0) : -1;
    try {
      if (refusing && nul >= 0) judgeNul(lineAt(nul), refusing, warn);
    } catch (error) {
      yield { raw, decoded: decoded.subarray(0, decoded.lastIndexOf(NEWLINE, nul) + 1), codec };
      throw error;
    }
    yield { raw, decoded, codec };
  }

  end(): void {
    if (this.codec.isCutOff?.()) throw new Fault('the file is cut off in the middle of a character');
  }

  private firstLoss(raw: Buffer, decoded: Buffer): number {
    // UTF-8 may have a U+FFFD of its own.
    if (this.codec === UTF_8) return decoded.findIndex((byte, at) => byte !== raw[at]);
    if (this.codec.name !== 'euc-kr') return decoded.indexOf('\ufffd');
    // Node reads windows-949 as plain EUC-KR, and gives control characters for the syllables that it lacks.
    return decoded.toString('latin1').search(/\xef\xbf\xbd|\xc2[\x80-\x9f]/);
  }
}

/** The escape after which ASCII bytes stand for Japanese. */
const TO_JIS = '\x1b$B';

const NEITHER = 'is neither UTF-8 nor likely to be Windows-1252';

/** A file is foreign if most of its lines are odd: at its end, or as soon as so many are. A log may start with a few. */
const MANY_ODD_LINES = 8;

/** Reads a line as UTF-8 if it is that, or nearly. Any other is Windows-1252 if no UTF-8 came before, or has its bad bytes replaced. */
export class GuessingDecoder implements Decoder {
  isForeign = false;
  sawCut = false;
  private sawNul = false;
  /** Whether a line was UTF-8 in a file of Windows-1252. */
  private sawUtf8 = false;
  private oddLines = 0;
  private firstOddLine = 0;

  constructor(
    public codec: Codec | undefined,
    private readonly refusing: Refusing,
    private readonly warn: Warn,
  ) {}

  *runs(raw: Buffer, line: number, lineEnd: LineEnd | undefined): Generator<Run> {
    if (!this.codec && raw.includes(TO_JIS))
      this.warn(undefined, `it seems to be ISO-2022-JP, but is read as UTF-8: ${NAME_IT}`);
    if (this.accepts(raw)) return yield { raw, decoded: raw, codec: this.codec };
    const ending = lineEnd === '\r' && !raw.includes(NEWLINE) ? RETURN : NEWLINE;
    let [start, at, codec] = [0, 0, this.codec];
    const run = (): Run => {
      const own = raw.subarray(start, at);
      return { raw: own, decoded: (codec ?? UTF_8).decode(own), codec };
    };
    try {
      for (let number = line; at < raw.length; number++) {
        const end = raw.indexOf(ending, at) + 1 || raw.length;
        const next = this.codecOf(raw.subarray(at, end), number);
        if (next !== codec && at > start) {
          yield run();
          start = at;
        }
        [at, codec] = [end, next];
      }
    } finally {
      if (at > start) yield run();
    }
  }

  end(lines: number): void {
    if (this.codec === UTF_8 || 2 * this.oddLines <= lines) return;
    if (this.refusing !== 'nothing') throw new NotText(`this line ${NEITHER}: ${NAME_IT}`, this.firstOddLine);
    this.isForeign = true;
  }

  /** Whether all of `lines` can stay as they are. */
  private accepts(lines: Buffer): boolean {
    if (!this.sawNul && lines.includes(0)) return false;
    if (this.codec !== UTF_8 && isAscii(lines)) return true;
    if (this.codec === WINDOWS_1252 || !isUtf8(lines)) return false;
    this.codec = UTF_8;
    return true;
  }

  private codecOf(line: Buffer, number: number): Codec | undefined {
    const isStrict = this.refusing === 'odd lines';
    if (!this.sawNul && line.includes(0)) {
      judgeNul(number, this.refusing, this.warn);
      this.sawNul = true;
    }
    if (this.accepts(line)) return this.codec;
    const isWellFormed = isUtf8(line);
    const isPlainlyUtf8 = isWellFormed || (!isStrict && isMostlyUtf8(line));
    this.sawUtf8 ||= isPlainlyUtf8;
    if (isWellFormed) return this.mixed(number, 'is UTF-8, though earlier ones are not', 'is read as UTF-8');
    if (isPlainlyUtf8) this.codec ??= UTF_8;
    if (isPlainlyUtf8 || this.codec === UTF_8 || (!isStrict && this.seemsCutOff(line)))
      return this.mixed(number, 'is not UTF-8, though earlier ones are', 'has U+FFFD for its bad bytes');
    if (isOdd(line)) {
      if (isStrict) throw new NotText(`this line ${NEITHER}: ${NAME_IT}`);
      this.firstOddLine ||= number;
      if (++this.oddLines >= MANY_ODD_LINES) this.end(number);
      this.warn(number, `a line like this one ${NEITHER}, so only its ASCII is read rightly: ${NAME_IT}`);
      return this.codec;
    }
    this.codec = WINDOWS_1252;
    this.warn(number, `it is not UTF-8, and is read as Windows-1252: for another code page, ${NAME_IT}`);
    return this.codec;
  }

  /** A line of Windows-1252 may end in an accent too, so the more the file seems to be that, the more must speak for a cut. */
  private seemsCutOff(line: Buffer): boolean {
    if (this.codec === WINDOWS_1252 && !this.sawUtf8) return false;
    const rest = beforeCut(line);
    const isCut = rest !== undefined && (!isAscii(rest) || (this.sawCut && !this.codec));
    this.sawCut ||= isCut;
    return isCut;
  }

  private mixed(number: number, what: string, outcome: string): Codec {
    if (this.refusing === 'odd lines')
      throw new NotText(`this line ${what}: ${NAME_IT} (utf-8 replaces the bad bytes)`);
    this.warn(
      number,
      `the file is not all UTF-8, and a line like this one ${outcome}: to have it otherwise, ${NAME_IT}`,
    );
    return UTF_8;
  }
}
