// Where the results go: standard output, or a file that is replaced only when they are complete.
import {
  chmodSync,
  closeSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { type Invocation, UsageError } from './arguments.js';
import { clearProgress } from './terminal.js';

/** Names that promise what the command cannot write. */
const UNWRITABLE = /\.(xlsx?|ods|parquet|feather|arrow|avro|orc|sqlite3?|zip|7z|tar|bz2|xz|zst)(?:\.gz)?$/i;

/** Whoever read the output has had enough, which is no error. */
export class ClosedPipe extends Error {}

/** The extension that names the format of an output file. */
export function outputExtension(path = ''): string | undefined {
  return /\.(\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1];
}

function requireHarmless({ flags: { output, sample }, patterns, documents }: Invocation): void {
  if (output === undefined) return;
  const kind = UNWRITABLE.exec(output)?.[1];
  if (kind)
    throw new UsageError(
      `--output cannot write a .${kind} file: name it .jsonl, .csv or .tsv, with .gz if you like`,
    );
  const target = statSync(output, { throwIfNoEntry: false });
  if (!target?.isFile()) return;
  for (const path of [...patterns, ...documents, ...(sample ? [sample] : [])]) {
    const input = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
    const holds = input?.isDirectory() && realpathSync(output).startsWith(realpathSync(path) + sep);
    if (holds || (input?.dev === target.dev && input.ino === target.ino))
      throw new UsageError(
        `--output ${output} would destroy an input: choose another name${holds ? ', outside its folder' : ''}`,
      );
  }
}

/** It writes on this thread: with every core matching, Node's own threads would have to wait for one. */
function fileStream(fd: number): Writable {
  const attempt = (work: () => void, done: (error?: Error) => void): void => {
    try {
      work();
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  };
  return new Writable({
    write: (chunk, _, done) => attempt(() => writeFileSync(fd, chunk), done),
    final: (done) => attempt(() => closeSync(fd), done),
  });
}

export class Output {
  readonly isTerminal: boolean;
  /** The first of the streams that the bytes pass, and the last. */
  private stream: Writable;
  private readonly sink: Writable;
  private failure: Error | undefined;
  private commit = (): void => {};

  static async open(invocation: Invocation): Promise<Output> {
    requireHarmless(invocation);
    const output = new Output(invocation.flags.output);
    if (/\.gz$/i.test(invocation.flags.output ?? '')) {
      const gzip = (await import('node:zlib')).createGzip();
      gzip.pipe(output.sink);
      output.sink.on('error', (error) => gzip.destroy(error));
      output.stream = gzip.on('error', () => {});
    }
    return output;
  }

  constructor(private readonly path: string | undefined) {
    this.sink = path === undefined || path === '-' ? process.stdout : this.openFile(path);
    this.stream = this.sink;
    this.isTerminal = this.sink === process.stdout && process.stdout.isTTY === true;
    this.sink.on('error', (error) => {
      this.failure ??= this.explained(error);
    });
  }

  /** Resolves when `data` is no longer needed. */
  async write(data: string | Uint8Array): Promise<void> {
    if (data.length === 0) return;
    if (this.isTerminal) clearProgress();
    const error = await new Promise<Error | null | undefined>((resolve) => {
      this.stream.once('close', resolve).write(data, (failure) => {
        this.stream.off('close', resolve);
        resolve(failure);
      });
    });
    if (error || this.failure) throw this.failure ?? this.explained(error as Error);
  }

  /** The results are complete. */
  async finish(): Promise<void> {
    if (this.sink === process.stdout) return;
    this.stream.end();
    await finished(this.sink).catch((error) => Promise.reject(this.explained(error)));
    this.commit();
  }

  private openFile(path: string): Writable {
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      // A device or a named pipe cannot be replaced.
      if (existing && !existing.isFile()) return fileStream(openSync(path, 'w'));
      const target = existing ? realpathSync(path) : path;
      const draft = join(dirname(target), `.${basename(target).slice(0, 40)}.${process.pid}.${Date.now()}`);
      const fd = openSync(draft, 'wx');
      process.on('exit', () => rmSync(draft, { force: true }));
      for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
        process.once(name, () => {
          rmSync(draft, { force: true });
          process.kill(process.pid, name);
        });
      }
      if (existing) chmodSync(draft, existing.mode);
      this.commit = () => renameSync(draft, target);
      return fileStream(fd);
    } catch (error) {
      throw this.explained(error as Error);
    }
  }

  private explained(cause: NodeJS.ErrnoException): Error {
    if (cause.code === 'EPIPE') return new ClosedPipe();
    return new Error(`cannot write ${this.path ?? 'to standard output'}: ${cause.message.split(',')[0]}`, {
      cause,
    });
  }
}
