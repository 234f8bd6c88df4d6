// Makes items ahead of their consumer, and hands them on in order.

export class ReadAhead<T> {
  private readonly ready: T[] = [];
  /** How making items ended, if it has. An error is due after the items before it. */
  private end: 'done' | { error: unknown } | undefined;
  private closed: { reason: unknown } | undefined;
  private wakeMaker = (): void => {};
  private wakeConsumer = (): void => {};
  private waiting = false;

  /** `make` gives undefined after the last item. With a `depth` of 0, an item is made only when it is asked for. */
  constructor(
    private readonly make: () => Promise<T | undefined>,
    private readonly depth: () => number,
  ) {
    void this.run();
  }

  async next(): Promise<T | undefined> {
    while (this.ready.length === 0 && !this.end && !this.closed) {
      await new Promise<void>((resolve) => {
        this.waiting = true;
        this.wakeConsumer = resolve;
        this.wakeMaker();
      });
    }
    if (this.closed) throw this.closed.reason;
    if (this.ready.length === 0 && typeof this.end === 'object') throw this.end.error;
    this.wakeMaker();
    return this.ready.shift();
  }

  /** Makes no more. A consumer that asks for more gets `reason`. */
  close(reason?: unknown): void {
    this.closed ??= { reason };
    this.wakeMaker();
    this.wakeConsumer();
  }

  private async run(): Promise<void> {
    try {
      // The constructor returns first, so that `make` and `depth` may use what comes after it.
      await undefined;
      while (!this.closed) {
        if (!this.waiting && this.ready.length >= this.depth()) {
          await new Promise<void>((resolve) => {
            this.wakeMaker = resolve;
          });
          continue;
        }
        const item = await this.make();
        if (item === undefined) break;
        this.ready.push(item);
        this.waiting = false;
        this.wakeConsumer();
      }
      this.end = 'done';
    } catch (error) {
      this.end = { error };
    }
    this.wakeConsumer();
  }
}
