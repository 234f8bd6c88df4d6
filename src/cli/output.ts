import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, createWriteStream, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { clearProgress } from './terminal.js';

/** Text is gathered up to this length, or until the event loop next turns. */
const FLUSH_LENGTH = 1 << 16;

/** Where the results go: standard output, or a file that is replaced only when they are complete. */
export class Output {
  readonly isTerminal: boolean;
  /** Aborts when writing fails, such as when the reader of a pipe has gone. */
  readonly signal: AbortSignal;
  private readonly stream: Writable;
  private pending = '';
  private commit = (): void => {};

  constructor(private readonly path: string | undefined) {
    this.stream = path === undefined || path === '-' ? process.stdout : this.open(path);
    this.isTerminal = this.stream === process.stdout && process.stdout.isTTY === true;
    const controller = new AbortController();
    this.signal = controller.signal;
    this.stream.on('error', (error) => controller.abort(this.failure(error)));
  }

  /** Returns a promise if the caller must wait before it writes more. */
  write(text: string): Promise<unknown> | undefined {
    if (this.pending === '' && text !== '') setImmediate(() => this.flush());
    this.pending += text;
    if (this.pending.length >= FLUSH_LENGTH) this.flush();
    if (!this.stream.writableNeedDrain) return undefined;
    return once(this.stream, 'drain', { signal: this.signal }).catch(() => this.signal.throwIfAborted());
  }

  /** Waits until all so far is written. */
  async drain(): Promise<void> {
    this.flush();
    await new Promise((resolve) => this.stream.write('', resolve));
    await new Promise(setImmediate);
    this.signal.throwIfAborted();
  }

  /** The results are complete. */
  async finish(): Promise<void> {
    await this.drain();
    if (this.stream !== process.stdout) await finished(this.stream.end());
    this.commit();
  }

  private flush(): void {
    if (this.pending === '' || this.signal.aborted) return;
    if (this.isTerminal) clearProgress();
    this.stream.write(this.pending);
    this.pending = '';
  }

  private open(path: string): Writable {
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      // A device or a named pipe cannot be replaced.
      if (existing && !existing.isFile()) return createWriteStream('', { fd: openSync(path, 'w') });
      const target = existing ? realpathSync(path) : path;
      const draft = join(dirname(target), `.${basename(target).slice(0, 40)}.${randomUUID()}`);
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
      return createWriteStream('', { fd });
    } catch (error) {
      throw this.failure(error as Error);
    }
  }

  private failure(cause: NodeJS.ErrnoException): Error {
    if (cause.code === 'EPIPE') return new ClosedPipe();
    return new Error(`cannot write ${this.path ?? 'to standard output'}: ${cause.message.split(',')[0]}`, {
      cause,
    });
  }
}

/** Whoever read the output has had enough, which is no error. */
export class ClosedPipe extends Error {}
