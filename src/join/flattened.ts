// An async iterator over the items of one part after another.

const NOTHING: Iterator<never> = [].values();

/**
 * The items of each part in turn. It acts as an async generator that loops over them would, but an item
 * that is at hand costs one promise, where a `yield` costs several.
 */
export class Flattened<T> implements AsyncIterableIterator<T> {
  #part: Iterator<T> = NOTHING;
  /** Calls that have no answer yet, and the latest of them. A new one must wait its turn. */
  #unanswered = 0;
  #latest: Promise<unknown> = Promise.resolve();
  readonly #parts: AsyncGenerator<Iterator<T>, unknown>;

  readonly #release: () => Promise<unknown>;

  /** An error of a part is thrown into `parts`, so that it can clean up. One that never started cannot: `release` does. */
  constructor(parts: AsyncGenerator<Iterator<T>, unknown>, release: () => Promise<unknown>) {
    this.#parts = parts;
    this.#release = release;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#unanswered === 0) {
      try {
        const item = this.#part.next();
        if (!item.done) return Promise.resolve(item);
      } catch (error) {
        return this.throw(error);
      }
    }
    return this.#inTurn(() => undefined);
  }

  return(value?: unknown): Promise<IteratorResult<T>> {
    return this.#inTurn(() => this.#parts.return(value).finally(this.#release));
  }

  throw(error?: unknown): Promise<IteratorResult<T>> {
    return this.#inTurn(() => this.#parts.throw(error).finally(this.#release));
  }

  #inTurn(ending: () => Promise<IteratorResult<Iterator<T>>> | undefined): Promise<IteratorResult<T>> {
    const answer = (): Promise<IteratorResult<T>> => this.#answer(ending());
    const result = this.#unanswered++ === 0 ? answer() : this.#latest.then(answer, answer);
    this.#latest = result;
    return result;
  }

  /** The next item, from the part that `asked` brings or else from the current one. */
  async #answer(asked: Promise<IteratorResult<Iterator<T>>> | undefined): Promise<IteratorResult<T>> {
    try {
      for (let pending = asked; ; ) {
        if (pending) {
          this.#part = NOTHING;
          const part = await pending;
          if (part.done) return part;
          this.#part = part.value;
        }
        try {
          const item = this.#part.next();
          if (!item.done) return item;
          pending = this.#parts.next();
        } catch (error) {
          pending = this.#parts.throw(error);
        }
      }
    } finally {
      this.#unanswered--;
    }
  }
}
