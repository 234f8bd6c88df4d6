import type { Pattern } from '../common/types.js';
import { Pool } from '../threads/pool.js';
import { Batch } from './batch.js';
import type { Joiner } from './joiner.js';
import { evaluate } from './outcome.js';
import { unpack } from './protocol.js';
import type { Source } from './source.js';

/** Batches that may be read ahead for each worker: enough that none waits while this thread is busy. */
const BATCHES_PER_WORKER = 4;

/** A batch that is not full leaves after this long, so that a slow source does not hold rows back. */
const LINGER_MS = 20;

/** Reads documents ahead of the consumer, has workers match them, and hands them on in order. */
export class Pipeline<D, P extends Pattern> {
  private readonly pool: Pool;
  private readonly sent: Batch<D>[] = [];
  private readonly spareBuffers: SharedArrayBuffer[] = [];
  private filling: Batch<D> | undefined;
  private linger: NodeJS.Timeout | undefined;

  /** How reading ended, if it has. A source's error is due after the batches before it. */
  private reading: 'on' | 'done' | { error: unknown } = 'on';
  /** An error that is due once the complete batches are out, since no more will follow. */
  private failure: { error: unknown } | undefined;
  private wakeReader = (): void => {};
  private wakeConsumer = (): void => {};

  constructor(
    private readonly source: Source<D>,
    private readonly joiner: Joiner<D, P>,
    private readonly workers: number,
    firstIndex: number,
  ) {
    const question = { how: joiner.how, detail: joiner.detail };
    this.pool = new Pool(workers, { recipe: joiner.set.recipe, question }, (error) => void this.close(error));
    void this.read(firstIndex);
  }

  /** The next batch with all its outcomes, or undefined after the last. */
  async next(): Promise<Batch<D> | undefined> {
    while (!this.sent[0]?.complete) {
      if (this.failure) throw this.failure.error;
      if (this.sent.length === 0 && this.reading !== 'on') {
        if (this.reading === 'done') return undefined;
        throw this.reading.error;
      }
      await new Promise<void>((resolve) => {
        this.wakeConsumer = resolve;
      });
    }
    this.wakeReader();
    return this.sent.shift();
  }

  /** Stops all work. A consumer that asks for more gets `reason`. */
  close(reason?: unknown): Promise<void> {
    this.failure ??= { error: reason };
    clearTimeout(this.linger);
    this.wakeReader();
    this.wakeConsumer();
    return this.pool.close();
  }

  private async read(firstIndex: number): Promise<void> {
    try {
      for (let index = firstIndex; !this.failure; ) {
        if (this.sent.length >= BATCHES_PER_WORKER * this.workers) {
          await new Promise<void>((resolve) => {
            this.wakeReader = resolve;
          });
          continue;
        }
        const { done, value } = await this.source.next();
        if (done || this.failure) break;
        this.add(value, index++);
      }
      this.reading = 'done';
    } catch (error) {
      this.reading = { error };
    }
    this.send();
    this.wakeConsumer();
  }

  private add(document: D, index: number): void {
    const { joiner } = this;
    const text = joiner.textOf(document, index);
    if (!this.filling) {
      this.filling = new Batch(this.spareBuffers.pop());
      this.linger = setTimeout(() => this.send(), LINGER_MS);
    }
    // Matched text is cut from the user's string, and a lone surrogate would not survive as bytes.
    const needsString = joiner.detail && typeof text === 'string' && !text.isWellFormed();
    if (text !== null && !needsString) this.filling.add(document, text);
    else
      this.filling.addAnswered(document, Buffer.byteLength(text ?? ''), evaluate(joiner.set, text, joiner));
    if (this.filling.full) this.send();
  }

  private send(): void {
    const batch = this.filling;
    if (!batch || this.failure) return;
    clearTimeout(this.linger);
    this.filling = undefined;
    this.sent.push(batch);
    try {
      this.pool.send(batch.request(), (reply) => {
        this.spareBuffers.push(batch.buffer);
        batch.fill(unpack(reply, this.joiner));
        this.wakeConsumer();
      });
    } catch (error) {
      void this.close(error);
    }
  }
}
