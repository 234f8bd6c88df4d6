// Where the results go: standard output, or a file that is replaced only when they are complete.
import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { statsOf } from '../../io/bytes/raw.js';
import type { OutputFiles } from '../../io/folder.js';
import type { Invocation } from '../arguments.js';
import { clearProgress } from '../terminal.js';
import { descriptorOf, requireHarmless, STDERR, STDOUT } from './target.js';

/** Whoever read the output has had enough, which is no error. */
export class ClosedPipe extends Error {}

/**
 * It writes on this thread: with every core matching, Node's own threads would have to wait for one. It also
 * goes on after a short write, which `process.stdout` does not do for a file.
 */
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
    final: (done) => attempt(() => fd > STDERR && closeSync(fd), done),
  });
}

function explained(path: string, cause: NodeJS.ErrnoException): Error {
  if (cause.code === 'EPIPE') return new ClosedPipe();
  const place = path === '-' ? 'to standard output' : path;
  return new Error(`cannot write ${place}: ${cause.message.split(',')[0]}`, { cause });
}

async function openFile(path: string): Promise<{ fd: number; commit?(): void }> {
  const fd = descriptorOf(path);
  if (fd !== undefined) return { fd };
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a named pipe cannot be replaced.
  if (existing && !existing.isFile()) return { fd: openSync(path, 'w') };
  return (await import('./draft.js')).openDraft(path, existing);
}

export class Output {
  readonly isTerminal: boolean;
  readonly files: OutputFiles;
  /** The first of the streams that the bytes pass, and the last. */
  private stream: Writable;
  private readonly sink: Writable;
  private failure: Error | undefined;

  static async open(invocation: Invocation, documents = invocation.documents): Promise<Output> {
    requireHarmless(invocation, documents);
    const { output: path = '-' } = invocation.flags;
    const { fd, commit } = await openFile(path).catch((error) => Promise.reject(explained(path, error)));
    const output = new Output(path, fd, commit);
    if (/\.gz$/i.test(path)) {
      const gzip = (await import('node:zlib')).createGzip();
      gzip.pipe(output.sink);
      output.sink.on('error', (error) => gzip.destroy(error));
      output.stream = gzip.on('error', () => {});
    }
    return output;
  }

  constructor(
    private readonly path = '-',
    fd = STDOUT,
    private readonly commit?: () => void,
  ) {
    this.files = { written: statsOf(fd), replaced: commit && statsOf(path) };
    this.sink = fd === STDOUT && !this.files.written?.isFile() ? process.stdout : fileStream(fd);
    // Each worker thread listens to standard output too, and Node would warn of a leak.
    this.stream = this.sink.setMaxListeners(0);
    this.isTerminal = fd === STDOUT && process.stdout.isTTY === true;
    this.sink.on('error', (error) => {
      this.failure ??= explained(path, error);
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
    if (error || this.failure) throw this.failure ?? explained(this.path, error as Error);
  }

  /** The results are complete. */
  async finish(): Promise<void> {
    if (this.stream === process.stdout) return;
    try {
      this.stream.end();
      await finished(this.sink === process.stdout ? this.stream : this.sink);
      this.commit?.();
    } catch (error) {
      throw explained(this.path, error as Error);
    }
  }
}
