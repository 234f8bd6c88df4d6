const NOTHING: Iterator<never> = [].values();

/**
 * The items of each run in turn. It acts as an async generator that loops over them would, but an item
 * that is at hand costs one promise, where a `yield` costs several.
 */
export class Flattened<T> implements AsyncIterableIterator<T> {
  #run: Iterator<T> = NOTHING;
  /** Calls that have no answer yet, and the latest of them. A new one must wait its turn. */
  #unanswered = 0;
  #latest: Promise<unknown> = Promise.resolve();
  readonly #runs: AsyncGenerator<Iterator<T>, unknown>;

  /** An error of a run is thrown into `runs`, so that it can clean up. */
  constructor(runs: AsyncGenerator<Iterator<T>, unknown>) {
    this.#runs = runs;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#unanswered === 0) {
      try {
        const item = this.#run.next();
        if (!item.done) return Promise.resolve(item);
      } catch (error) {
        return this.throw(error);
      }
    }
    return this.#inTurn(() => undefined);
  }

  return(value?: unknown): Promise<IteratorResult<T>> {
    return this.#inTurn(() => this.#runs.return(value));
  }

  throw(error?: unknown): Promise<IteratorResult<T>> {
    return this.#inTurn(() => this.#runs.throw(error));
  }

  #inTurn(ending: () => Promise<IteratorResult<Iterator<T>>> | undefined): Promise<IteratorResult<T>> {
    const answer = (): Promise<IteratorResult<T>> => this.#answer(ending());
    const result = this.#unanswered++ === 0 ? answer() : this.#latest.then(answer, answer);
    this.#latest = result;
    return result;
  }

  /** The next item, from the run that `asked` brings or else from the current one. */
  async #answer(asked: Promise<IteratorResult<Iterator<T>>> | undefined): Promise<IteratorResult<T>> {
    try {
      for (let pending = asked; ; ) {
        if (pending) {
          this.#run = NOTHING;
          const run = await pending;
          if (run.done) return run;
          this.#run = run.value;
        }
        try {
          const item = this.#run.next();
          if (!item.done) return item;
          pending = this.#runs.next();
        } catch (error) {
          pending = this.#runs.throw(error);
        }
      }
    } finally {
      this.#unanswered--;
    }
  }
}
