// Encodings: from their bytes to UTF-8, and the way back.
import { isUtf8 } from 'node:buffer';
import { bytesToUnits, unitsToBytes } from '../../text/offsets.js';
import { decodeAt, encodedLength, isContinuation } from '../../text/utf8.js';
import { Fault } from '../input-error.js';
import { encodingNamed } from './marks.js';
import { INSIDE_CHARACTER, type Place, Shifts } from './shifts.js';

export interface Codec {
  readonly name: string;
  /** The bytes of an ASCII character. */
  readonly width: 1 | 2;
  /** Gives well-formed UTF-8, which may be `raw` itself. */
  decode(raw: Buffer): Buffer;
  /** Whether the last that it decoded stopped inside a character. */
  isCutOff?(): boolean;
  /** From offsets in `decoded` to those in the `raw` bytes that gave it. */
  placer(raw: Buffer, decoded: Buffer): Place;
  /** @throws Fault if the encoding lacks one of the characters. */
  encode(text: string): Buffer;
}

/** Goes by way of UTF-16 units. */
function throughUnits(decoded: Buffer, fromUnits: Place): Place {
  const toUnits = bytesToUnits(decoded);
  return (offset) => {
    if (isContinuation(decoded[offset])) throw new Fault(INSIDE_CHARACTER);
    return fromUnits(toUnits(offset));
  };
}

export const UTF_8: Codec = {
  name: 'utf-8',
  width: 1,
  decode: (raw) => (isUtf8(raw) ? raw : Buffer.from(raw.toString())),
  placer: (raw, decoded) =>
    raw === decoded ? (offset) => offset : throughUnits(decoded, unitsToBytes(raw, raw.toString())),
  encode: (text) => Buffer.from(text),
};

/** Node's decoder, for one file. */
function streaming(name: string): Pick<Codec, 'name' | 'decode' | 'isCutOff'> {
  const decoder = new TextDecoder(name, { ignoreBOM: true });
  return {
    name,
    decode: (raw) => Buffer.from(decoder.decode(raw, { stream: true })),
    isCutOff: () => decoder.decode() !== '',
  };
}

function utf16(name: string): Codec {
  return {
    ...streaming(name),
    width: 2,
    placer: (_, decoded) => throughUnits(decoded, (units) => 2 * units),
    encode(text) {
      const bytes = Buffer.from(text.toWellFormed(), 'utf16le');
      return name === 'utf-16le' ? bytes : bytes.swap16();
    },
  };
}

type Read = (bytes: Buffer) => string;

/** The longest character of any code page. */
const MAX_CHAR_BYTES = 4;

/** By an encoding's label: spellings, in hex, that the web's decoder takes and other programs do not. */
const UNUSUAL: readonly (readonly [label: RegExp, spelling: RegExp])[] = [
  [/^(?:iso|latin|l\d|tis|gb18030)/i, /^[89].$/],
  [/euc.*(?:jp|japan)/i, /^8e[ef].$/],
  [/big5|950/i, /^a2c[ce]$/],
];

/** Each character of one or two bytes, with those. Node has decoders only, so they are asked about all. */
function spellingsOf(read: Read, label: string): Map<string, Buffer> {
  const unusual = UNUSUAL.find(([labels]) => labels.test(label))?.[1];
  const spellings = new Map<string, Buffer>();
  const learn = (bytes: Buffer): boolean => {
    const char = read(bytes);
    const isOne = char !== '\ufffd' && [...char].length === 1;
    if (isOne && !spellings.has(char) && !unusual?.test(bytes.toString('hex'))) spellings.set(char, bytes);
    return isOne;
  };
  const leads = [...Array(256).keys()].filter((byte) => !learn(Buffer.of(byte)));
  for (const lead of leads) for (let trail = 0x40; trail < 0xff; trail++) learn(Buffer.of(lead, trail));
  return spellings;
}

/** Walks `raw` and `decoded` side by side. Some characters have two spellings, and U+FFFD has many. */
function sideBySide(raw: Buffer, decoded: Buffer, read: Read, known: Map<number, Buffer>): Place {
  const shifts = new Shifts();
  const standsAt = (bytes: Buffer | undefined, at: number): bytes is Buffer =>
    bytes?.every((byte, i) => raw[at + i] === byte) === true;
  for (let [at, offset] = [0, 0]; offset < decoded.length; ) {
    if (decoded[offset] < 0x80 && decoded[offset] === raw[at]) {
      at++;
      offset++;
      continue;
    }
    const codePoint = decodeAt(decoded, offset, decoded.length);
    let bytes = known.get(codePoint);
    if (codePoint === 0xfffd || !standsAt(bytes, at)) {
      const tries = Array.from({ length: MAX_CHAR_BYTES }, (_, i) =>
        Buffer.from(raw.subarray(at, at + i + 1)),
      );
      bytes = tries.findLast((tried) => read(tried) === String.fromCodePoint(codePoint));
      if (!bytes) throw new Fault('the text cannot be traced to its bytes: convert the file to UTF-8 first');
      known.set(codePoint, bytes);
    }
    shifts.add(at, at + bytes.length, encodedLength(codePoint));
    at += bytes.length;
    offset += encodedLength(codePoint);
  }
  return shifts.place;
}

export class Unwritable extends Fault {
  readonly what: string;

  constructor(char: string, encoding: string) {
    const what = `${JSON.stringify(char)} cannot be written as ${encoding}`;
    super(`${what}: convert the file to UTF-8 first`);
    this.what = what;
  }
}

function codePage(
  decoding: Pick<Codec, 'name' | 'decode' | 'isCutOff'>,
  read: Read,
  label = decoding.name,
): Codec {
  const known = new Map<number, Buffer>();
  let spellings: Map<string, Buffer> | undefined;
  const spell = (char: string): Buffer => {
    spellings ??= spellingsOf(read, label);
    const bytes = spellings.get(char);
    if (bytes) return bytes;
    throw new Unwritable(char, label);
  };
  return {
    ...decoding,
    width: 1,
    placer: (raw, decoded) => sideBySide(raw, decoded, read, known),
    encode: (text) =>
      /^[\t\n\r -~]*$/.test(text) ? Buffer.from(text) : Buffer.concat(Array.from(text, spell)),
  };
}

/** Bytes 0x80 to 0x9f. Some Node versions decode this code page as Latin-1, so it is spelled out. */
const HIGH_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const read1252: Read = (bytes) =>
  bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => HIGH_1252[char.charCodeAt(0) - 0x80]);

export const WINDOWS_1252 = codePage(
  { name: 'windows-1252', decode: (raw) => Buffer.from(read1252(raw)) },
  read1252,
);

/** The web reads these as Windows-1252, but other programs cannot read all that it writes. */
const NARROWER: readonly (readonly [label: RegExp, lacks: RegExp])[] = [
  [/^(?:us-)?ascii$/i, /[^\0-\x7f]/u],
  [/^(?:iso[-_]?8859[-_]?1|latin[-_]?1|l1)$/i, /[^\0-\xff]/u],
];

/** For one file. */
export function codecFor(label: string): Codec {
  const name = encodingNamed(label);
  if (name.startsWith('utf-16')) return utf16(name);
  if (name === 'utf-8') return UTF_8;
  const decoder = new TextDecoder(name);
  if (name !== 'windows-1252') return codePage(streaming(name), (bytes) => decoder.decode(bytes), label);
  const lacks = NARROWER.find(([labels]) => labels.test(label))?.[1];
  const encode = (text: string): Buffer => {
    const [char] = lacks?.exec(text) ?? [];
    if (char) throw new Unwritable(char, label);
    return WINDOWS_1252.encode(text);
  };
  return { ...WINDOWS_1252, encode };
}
