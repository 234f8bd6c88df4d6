// The bytes of an input, unpacked if their start says so.
import type { Source } from '../input.js';
import type { Program } from './programs.js';
import { readRaw } from './raw.js';
import { type Chunks, peek } from './streams.js';

/** A stream of bzip2 starts on a whole byte, with `BZh`, a digit and the mark of a block. */
function bzip2Start(chunk: Buffer): number {
  for (let at = chunk.indexOf('1AY&SY', 4); at >= 0; at = chunk.indexOf('1AY&SY', at + 1)) {
    if (/^BZh[1-9]$/.test(chunk.toString('latin1', at - 4, at))) return at - 4;
  }
  return -1;
}

/** By their first bytes as Latin-1. */
const PROGRAMS: readonly (readonly [(magic: string) => boolean, Program])[] = [
  [
    (magic) => /^BZh[1-9]/.test(magic),
    { name: 'bzip2', args: ['-dc'], archive: 'bz2', cutOff: /ends unexpectedly/, streamStart: bzip2Start },
  ],
  [
    (magic) => magic === '\xfd7zX',
    { name: 'xz', args: ['-dc', '-T0'], archive: 'xz', cutOff: /Unexpected end/ },
  ],
  [
    // A file may start with a frame that is to be skipped.
    (magic) => magic === '\x28\xb5\x2f\xfd' || magic === 'P*M\x18',
    {
      name: 'zstd',
      args: ['-dcq', '--long=31'],
      archive: 'Zstandard',
      cutOff: /premature end|unexpected end/i,
    },
  ],
];

const MAGIC_BYTES = 4;

/** The code for an archive is loaded only when there is one, which spares other runs some milliseconds. */
export async function* readBytes(source: Source, stop?: AbortSignal): Chunks {
  const [head, chunks] = await peek(
    readRaw(source, stop),
    (bytes) => bytes.length >= MAGIC_BYTES || bytes.includes(0x0a),
  );
  const magic = head.toString('latin1', 0, MAGIC_BYTES);
  const program = PROGRAMS.find(([fits]) => fits(magic))?.[1];
  if (magic.startsWith('\x1f\x8b')) yield* (await import('./gzip.js')).gunzip(chunks);
  else if (program) yield* (await import('./programs.js')).unpackWith(program, chunks);
  else yield* chunks;
}

const EXPORT = 'export its rows as JSON Lines or CSV';

/** Formats that people try: an offset, the bytes there as Latin-1, and what to do. */
const NOT_TEXT: readonly (readonly [number, string, string])[] = [
  [0, '\xff\xfe\0\0', 'UTF-32: convert it to UTF-8 with iconv'],
  [0, '\0\0\xfe\xff', 'UTF-32: convert it to UTF-8 with iconv'],
  [0, 'PK\x03\x04', 'a zip archive or a spreadsheet: unpack it, or save it as CSV'],
  [0, '\xd0\xcf\x11\xe0', 'an old Office file: save it as CSV'],
  [0, '7z\xbc\xaf', 'a 7z archive: pipe it in through 7z x -so'],
  [0, 'PAR1\x15', `a Parquet file: ${EXPORT}, or use the Spark front end`],
  [0, 'ARROW1\0', `a Feather or Arrow file: ${EXPORT}`],
  [0, 'FEA1\0', `a Feather file: ${EXPORT}`],
  [0, 'Obj\x01', `an Avro file: ${EXPORT}`],
  [0, 'SQLite format 3\0', `an SQLite database: ${EXPORT}`],
  [0, '\x89resieve', 'a saved set: open it with load, or give it as PATTERNS'],
  [257, 'ustar\0', 'a tar archive: unpack it and name the folder, or pipe it in through tar -xO'],
  [257, 'ustar  \0', 'a tar archive: unpack it and name the folder, or pipe it in through tar -xO'],
];

/** `head` must have this many bytes, or the first line. */
export const TELLING_BYTES = 265;

/** Why a file with this start is no text, if it is of a known format. */
export function whyNotText(head: Buffer): string | undefined {
  const known = NOT_TEXT.find(([at, magic]) => head.toString('latin1', at, at + magic.length) === magic);
  return known && `this is ${known[2]}`;
}
