// The bytes of a file, a pipe or a stream, as they are.
import {
  type BigIntStats,
  closeSync,
  constants,
  createReadStream,
  fstatSync,
  openSync,
  readSync,
  statSync,
} from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CLOSE_WAIT_MS, Closable } from '../../flow/closable.js';
import { isPath, nameOf, type Source } from '../input.js';
import { inputErrorFor } from '../input-error.js';
import { bufferForLines } from './newlines.js';
import { Backlog, CHUNK_BYTES, type Chunks } from './streams.js';

/** Elsewhere the end of a named pipe may go unnoticed. */
const POLLS_PIPES = process.platform === 'linux';

/** What a pipe usually holds. */
const PIPE_BYTES = 1 << 16;

/** Such a file is worth a kernel's memory of its own to be read into. */
const LARGE_FILE_BYTES = 8 * CHUNK_BYTES;

/** Undefined if it cannot be had. Whoever opens the file then says why. */
export function statsOf(file: string | Buffer | number): BigIntStats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Some file systems number their files beyond what a double holds, and some give them all 0. */
export function isSameFile(a: BigIntStats | undefined, b: BigIntStats | undefined): boolean {
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino && a.ino !== 0n;
}

/** `stop` ends a read that waits, which returning from a generator cannot. */
export async function* readRaw(source: Source, stop?: AbortSignal): Chunks {
  if (!isPath(source)) return yield* readStream(source, stop);
  try {
    yield* source === '-'
      ? readStandardInput(stop)
      : readPath(typeof source === 'string' ? source : Buffer.from(source.bytes), stop);
  } catch (error) {
    throw inputErrorFor(nameOf(source), error);
  }
}

async function* readStream(stream: AsyncIterable<Uint8Array>, stop: AbortSignal | undefined): Chunks {
  stop?.throwIfAborted();
  const chunks = new Closable(stream);
  let [timer, hasFailed] = [undefined as NodeJS.Timeout | undefined, false];
  // A busy stream ends as after a `break`, with the error that those upstream expect. Only a quiet one is cut off.
  const close = (): void => {
    timer = setTimeout(() => chunks.close(stop?.reason).catch(() => {}), CLOSE_WAIT_MS / 2);
  };
  stop?.addEventListener('abort', close);
  try {
    for (let read = await chunks.next(); !read.done; read = await chunks.next()) {
      yield Buffer.from(read.value);
      stop?.throwIfAborted();
    }
  } catch (error) {
    hasFailed = true;
    throw error;
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener('abort', close);
    // An error in closing must not hide the one that ends the reading.
    await (hasFailed ? chunks.leave().catch(() => {}) : chunks.leave());
  }
}

function readStandardInput(stop: AbortSignal | undefined): Chunks {
  const { stdin } = process;
  const stats = fstatSync(0);
  // What the program has read of it already is in Node's stream.
  if (stdin.readableDidRead || stdin.readableLength > 0 || stdin.readableFlowing !== null)
    return readStream(stdin, stop);
  // Node would read a folder as empty.
  if (stats.isFile() || stats.isDirectory()) return readFile(0);
  return (stats.isFIFO() || stats.isSocket()) && POLLS_PIPES
    ? readPipe(() => 0, stop)
    : readStream(stdin, stop);
}

async function* readPath(path: string | Buffer, stop: AbortSignal | undefined): Chunks {
  const stats = statSync(path);
  if (stats.isFile()) {
    const file = openSync(path, 'r');
    try {
      yield* readFile(file);
    } finally {
      closeSync(file);
    }
  } else if (stats.isFIFO() && isSameFile(statsOf(path), statsOf(0))) {
    // Opened anew, it would wait for a writer that may have come and gone.
    yield* readStandardInput(stop);
  } else if (stats.isFIFO() && POLLS_PIPES)
    yield* readPipe(() => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), stop);
  else yield* readStream(createReadStream(path, { highWaterMark: CHUNK_BYTES }), stop);
}

/**
 * A blocking read would keep the process from ending until the writer does, and Node's streams take new memory
 * for each read. A chunk is all that came while the one before was in use.
 */
async function* readPipe(open: () => number, stop: AbortSignal | undefined): Chunks {
  const { Socket } = await import('node:net');
  stop?.throwIfAborted();
  const buffer = Buffer.allocUnsafeSlow(PIPE_BYTES);
  let [filling, given] = [new Backlog(), new Backlog()];
  let wake = (): void => {};
  const callback = (length: number): boolean => {
    filling.add(buffer.subarray(0, length));
    wake();
    return filling.length + PIPE_BYTES <= CHUNK_BYTES;
  };
  const options = { fd: open(), writable: false, onread: { buffer, callback } };
  const pipe = new Socket(options).on('error', () => {}).on('close', () => wake());
  const close = (): void => void pipe.destroy(stop?.reason);
  stop?.addEventListener('abort', close);
  try {
    while (filling.length > 0 || !pipe.closed) {
      if (filling.length === 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          pipe.resume();
        });
        // What else is there already comes before the next turn.
        await nextTurn();
        continue;
      }
      given.drop(given.length);
      [filling, given] = [given, filling];
      pipe.resume();
      yield given.bytes;
    }
    if (pipe.errored) throw pipe.errored;
  } finally {
    stop?.removeEventListener('abort', close);
    pipe.destroy();
  }
}

/**
 * It reads on this thread: with every core matching, Node's own threads would have to wait for one. A chunk
 * ends with a line where it can, which spares the lines a copy.
 */
async function* readFile(file: number): Chunks {
  const { size } = fstatSync(file);
  const buffer =
    size > LARGE_FILE_BYTES
      ? bufferForLines(CHUNK_BYTES)
      : Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, size || CHUNK_BYTES));
  for (let held = 0; ; await nextTurn()) {
    const length = held + readSync(file, buffer, held, buffer.length - held, null);
    if (length === 0) return;
    const end = (length > held && buffer.lastIndexOf(0x0a, length - 1) + 1) || length;
    yield buffer.subarray(0, end);
    held = buffer.copy(buffer, 0, end, length);
  }
}
