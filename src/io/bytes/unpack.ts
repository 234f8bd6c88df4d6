import { spawn } from 'node:child_process';
import { createReadStream } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { type Input, nameOf } from '../input.js';
import { blame, Fault, NotText } from '../input-error.js';
import { peekBytes } from './streams.js';

const CHUNK_BYTES = 1 << 18;

/** Formats that people try, by their first bytes as Latin-1. */
const UNREADABLE: readonly (readonly [string, string])[] = [
  ['PK\x03\x04', 'this is a zip archive or a spreadsheet: unpack it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'this is an old Office file: save it as CSV'],
  ['\xfd7zX', 'this is an xz archive: pipe it in through xz -dc'],
  ['\x28\xb5\x2f\xfd', 'this is a Zstandard archive: pipe it in through zstd -dc'],
  ['7z\xbc\xaf', 'this is a 7z archive: pipe it in through 7z x -so'],
];

/** The bytes of `input`, unpacked if their start says gzip or bzip2. Other archives pass only with `anyBytes`. */
export async function* readBytes(input: Input, anyBytes = false): AsyncGenerator<Buffer> {
  const [start, chunks] = await peekBytes(readRaw(input), 4);
  const magic = start.toString('latin1');
  const unreadable = !anyBytes && UNREADABLE.find(([prefix]) => magic === prefix);
  if (magic.startsWith('\x1f\x8b')) yield* gunzip(chunks);
  else if (/^BZh[1-9]/.test(magic)) yield* bunzip(chunks);
  else {
    for await (const chunk of chunks) {
      if (unreadable) throw new NotText(unreadable[1]);
      yield chunk;
    }
  }
}

async function* readRaw(input: Input): AsyncGenerator<Buffer> {
  if (typeof input !== 'string') {
    // A copy, since a caller's stream may fill the same buffer again.
    for await (const chunk of input) yield Buffer.from(chunk);
    return;
  }
  try {
    yield* input === '-' ? process.stdin : createReadStream(input, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    blame(nameOf(input), error);
  }
}

/** Feeds `chunks` to a decompressor and yields what comes out. An error in reading them comes first. */
async function* through(
  chunks: AsyncIterable<Buffer>,
  input: Writable,
  output: Readable,
): AsyncGenerator<Buffer> {
  let failure: { error: unknown } | undefined;
  async function* guarded(): AsyncGenerator<Buffer> {
    try {
      yield* chunks;
    } catch (error) {
      failure = { error };
    }
  }
  // If the decompressor gives up, feeding it fails too. Its own error says more.
  pipeline(guarded(), input).catch(() => {});
  try {
    yield* output;
  } catch (error) {
    throw failure ? failure.error : error;
  } finally {
    input.destroy();
  }
  if (failure) throw failure.error;
}

async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const stream = createGunzip({ chunkSize: CHUNK_BYTES });
  try {
    yield* through(chunks, stream, stream);
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    throw new Fault(
      `the gzip archive is ${error.code === 'Z_BUF_ERROR' ? 'cut off' : `damaged (${error.message})`}`,
    );
  }
}

async function* bunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const child = spawn('bzip2', ['-dc']);
  let complaint = '';
  child.stderr.on('data', (text) => {
    complaint += text;
  });
  const ended = new Promise<number | Error | null>((resolve) =>
    child.on('error', resolve).on('close', resolve),
  );
  try {
    yield* through(chunks, child.stdin, child.stdout);
    const status = await ended;
    if (status instanceof Error) {
      throw new Fault(
        'reading a bz2 archive needs the program bzip2 on the PATH: install it, or unpack the file first',
      );
    }
    if (/ends unexpectedly/.test(complaint)) throw new Fault('the bz2 archive is cut off');
    // It only warns of bytes after the last good stream, but those may be a damaged one.
    if (status !== 0 || complaint)
      throw new Fault(`the bz2 archive is damaged (${complaint.trim().split('\n')[0]})`);
  } finally {
    child.kill();
    await ended;
  }
}
