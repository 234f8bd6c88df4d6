// Unpacks gzip: every member, also where zero bytes pad them.
import { createGunzip, type Gunzip } from 'node:zlib';
import { codeOf } from '../../common/errors.js';
import { Fault } from '../input-error.js';
import { CHUNK_BYTES, type Chunks } from './streams.js';

/** What zlib left unread of the last chunk that it was given, or why reading failed. Undefined at the end. */
type Fed = { rest: Buffer } | { error: unknown } | undefined;

async function feed(stream: Gunzip, first: Buffer, chunks: Chunks): Promise<Fed> {
  try {
    for (
      let chunk: Buffer | undefined = first, given = 0;
      chunk && !stream.destroyed;
      chunk = (await chunks.next()).value
    ) {
      given += chunk.length;
      await new Promise((resolve) => stream.write(chunk, resolve));
      if (stream.bytesWritten < given)
        return { rest: chunk.subarray(chunk.length - (given - stream.bytesWritten)) };
    }
    return undefined;
  } catch (error) {
    return { error };
  } finally {
    stream.end();
  }
}

export async function* gunzip(chunks: Chunks): Chunks {
  try {
    for (let chunk: Buffer | undefined = (await chunks.next()).value; chunk; ) {
      const start = chunk.findIndex((byte) => byte !== 0);
      if (start < 0) {
        chunk = (await chunks.next()).value;
        continue;
      }
      const stream = createGunzip({ chunkSize: CHUNK_BYTES });
      const feeding: Promise<Fed> = feed(stream, chunk.subarray(start), chunks);
      try {
        yield* stream;
      } catch (error) {
        const code = codeOf(error);
        if (!code?.startsWith('Z_')) throw error;
        // An error in reading also cuts the archive off, and says more.
        const fed = code === 'Z_BUF_ERROR' ? await feeding : undefined;
        if (fed && 'error' in fed) throw fed.error;
        throw new Fault(
          `the gzip archive is ${code === 'Z_BUF_ERROR' ? 'cut off' : `damaged (${(error as Error).message})`}`,
        );
      }
      const fed = await feeding;
      if (fed && 'error' in fed) throw fed.error;
      chunk = fed?.rest;
    }
  } finally {
    // A read may be waiting, and this would wait behind it.
    chunks.return(undefined).catch(() => {});
  }
}
