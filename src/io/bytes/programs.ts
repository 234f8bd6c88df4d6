// Unpacks through a program such as bzip2: several at once, where the archive is a series of streams.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { ReadAhead } from '../../flow/read-ahead.js';
import { Fault } from '../input-error.js';
import { CHUNK_BYTES, type Chunks } from './streams.js';

export interface Program {
  readonly name: string;
  readonly args: readonly string[];
  /** What the archive is called, and what the program says of one that is cut off. */
  readonly archive: string;
  readonly cutOff: RegExp;
  /** Where a new stream starts in `chunk`, or -1. */
  streamStart?(chunk: Buffer): number;
}

/** Each process gets this much or more, which takes far longer than starting it. */
const PART_BYTES = 1 << 20;

/** How much may wait on each side of a process. A part's text must fit, or later processes would stand still. */
const INPUT_BYTES = 4 * PART_BYTES;
const OUTPUT_BYTES = 12 * PART_BYTES;

const MAX_PROCESSES = 16;

/** After a read of less than this, the next waits so long: less than a program takes to fill its pipe. */
const LULL_BELOW = 1 << 15;
const LULL_MS = 2;
const GATHER_MS = 15;

/** These would change what the programs check and say. */
const SETTINGS = /^(?:BZIP2?|XZ_.*|ZSTD_.*)$/;

/** bzip2 writes 4 kB at a time. Waking for each write would cost as much as unpacking it. */
async function* inLulls(output: Readable): Chunks {
  for await (const chunk of output) {
    yield chunk;
    if (chunk.length < LULL_BELOW) await sleep(LULL_MS);
  }
}

/** Gives chunks of the usual size, or what has come after a short wait. */
async function* inChunks(output: Readable): Chunks {
  const rest: AsyncIterator<Buffer> = output[Symbol.asyncIterator]();
  for (;;) {
    if (output.readableLength < CHUNK_BYTES && (output as PassThrough).writable) await sleep(GATHER_MS);
    const chunk: Buffer | undefined = output.read(CHUNK_BYTES) ?? (await rest.next()).value;
    if (!chunk) return;
    yield chunk;
  }
}

/** One process, with its part of the archive. */
class Part {
  readonly output = new PassThrough({ readableHighWaterMark: OUTPUT_BYTES });
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<number | Error | null>;
  private complaint = '';

  constructor(private readonly program: Program) {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTINGS.test(name)));
    const child = spawn(program.name, program.args, { env: { ...env, LC_ALL: 'C' } });
    this.child = child;
    this.ended = new Promise((resolve) => child.on('error', resolve).on('close', resolve));
    child.stderr.on('data', (text) => {
      this.complaint += text;
    });
    // If the program gives up, feeding it fails too. Its own error says more.
    child.stdin.on('error', () => {});
    // It fails only when the part is stopped.
    pipeline(inLulls(child.stdout), this.output).catch(() => {});
  }

  async write(chunk: Buffer): Promise<void> {
    const { stdin } = this.child;
    const written = new Promise((resolve) => stdin.write(Buffer.from(chunk), resolve));
    if (stdin.writableLength > INPUT_BYTES) await written;
  }

  end(): void {
    this.child.stdin.end();
  }

  async fault(): Promise<Fault | undefined> {
    const status = await this.ended;
    const { name, archive, cutOff } = this.program;
    if (typeof status === 'object' && status !== null)
      return new Fault(
        `reading this ${archive} archive needs the program ${name} on the PATH: install it, or unpack the file first`,
      );
    if (cutOff.test(this.complaint)) return new Fault(`the ${archive} archive is cut off`);
    // bzip2 only warns of bytes after the last good stream, but those may be a damaged one.
    if (status === 0 && !this.complaint) return undefined;
    return new Fault(`the ${archive} archive is damaged (${this.complaint.trim().split('\n')[0]})`);
  }

  stop(): Promise<unknown> {
    for (const stream of [this.child.stdin, this.child.stdout, this.output]) stream.destroy();
    this.child.kill();
    return this.ended;
  }
}

export async function* unpackWith(program: Program, chunks: Chunks): Chunks {
  const running = new Set<Part>();
  let [stopped, failure] = [false, undefined as { error: unknown } | undefined];
  /** Gives what was read beyond the part's end, or undefined at the archive's. */
  async function feed(part: Part, first: Buffer): Promise<Buffer | undefined> {
    try {
      for (
        let chunk: Buffer | undefined = first, given = 0;
        chunk && !stopped;
        chunk = (await chunks.next()).value
      ) {
        const next = given >= PART_BYTES ? (program.streamStart?.(chunk) ?? -1) : -1;
        await part.write(next < 0 ? chunk : chunk.subarray(0, next));
        if (next >= 0) return chunk.subarray(next);
        given += chunk.length;
      }
    } catch (error) {
      failure = { error };
    } finally {
      part.end();
    }
    return undefined;
  }
  let feeding: Promise<Buffer | undefined> = chunks.next().then(({ value }) => value);
  const parts = new ReadAhead(
    async () => {
      const first = await feeding;
      if (!first || stopped) return undefined;
      const part = new Part(program);
      running.add(part);
      feeding = feed(part, first);
      return part;
    },
    // The part that is being read has a core too.
    () => Math.min(availableParallelism(), MAX_PROCESSES) - 1,
  );
  try {
    for (let part = await parts.next(); part; part = await parts.next()) {
      yield* inChunks(part.output);
      const fault = await part.fault();
      running.delete(part);
      if (fault) throw failure ? failure.error : fault;
    }
    if (failure) throw failure.error;
  } finally {
    stopped = true;
    parts.close();
    await Promise.all([...running].map((part) => part.stop()));
    // A read may be waiting, and this would wait behind it.
    chunks.return(undefined).catch(() => {});
  }
}
