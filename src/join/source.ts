// Reads any kind of source one item at a time, and closes it even while a read hangs.
import { setTimeout as delay } from 'node:timers/promises';

export type Documents<D> = Iterable<D> | AsyncIterable<D>;

/** An iterator cannot be closed in mid-read. This is how long closing waits for such a read to end. */
const CLOSE_WAIT_MS = 200;

export class Source<D> {
  private readonly iterator: Iterator<D> | AsyncIterator<D>;
  private ended = false;
  private closing: Promise<void> | undefined;
  /** Rejects the read under way, if there is one. */
  private interrupt: ((reason: unknown) => void) | undefined;

  constructor(private readonly documents: Documents<D>) {
    if ('getReader' in documents) this.iterator = cancellable(documents as ReadableStream<D>);
    else if (Symbol.asyncIterator in documents) this.iterator = documents[Symbol.asyncIterator]();
    else this.iterator = documents[Symbol.iterator]();
  }

  /** A sync source answers at once, which spares each of its documents a promise. */
  next(): IteratorResult<D> | Promise<IteratorResult<D>> {
    const result = this.iterator.next();
    if (!('then' in result)) return this.settle(result);
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      result.then((read) => resolve(this.settle(read)), reject);
    });
  }

  /** A read under way rejects with `reason`. It acts a tick later, as the source itself may be the caller. */
  close(reason?: unknown): Promise<void> {
    this.closing ??= Promise.resolve().then(() => this.release(reason));
    return this.closing;
  }

  private settle(result: IteratorResult<D>): IteratorResult<D> {
    this.interrupt = undefined;
    this.ended = result.done === true;
    return result;
  }

  private async release(reason: unknown): Promise<void> {
    if (this.ended) return;
    const { interrupt, documents } = this;
    interrupt?.(reason);
    if ('pipe' in documents && 'destroy' in documents && typeof documents.destroy === 'function')
      documents.destroy();
    const returned = Promise.resolve(this.iterator.return?.());
    if (!interrupt) return void (await returned);
    const timer = new AbortController();
    // The join is ending for another reason, which a second error must not hide.
    await Promise.race([returned, delay(CLOSE_WAIT_MS, undefined, { signal: timer.signal })]).catch(() => {});
    timer.abort();
  }
}

/** A web stream's own iterator would queue its cancelling behind the read. */
function cancellable<D>(stream: ReadableStream<D>): AsyncIterator<D> {
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<D>>,
    return: async () => ({ done: true, value: await reader.cancel() }),
  };
}
