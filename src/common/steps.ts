// Long work that can pause, so that one piece of code serves a plain call, an async one and the background.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** Work that yields often, well within a millisecond, and returns its result. */
export type Steps<T> = Generator<void, T>;

/** Short enough for a server's latency, and long enough that the pauses cost nothing. */
const TURN_MS = 4;

export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Works for about `ms`. Gives the result if that was enough. */
export function advance<T>(steps: Steps<T>, ms: number): { value: T } | undefined {
  const deadline = performance.now() + ms;
  do {
    const step = steps.next();
    if (step.done) return step;
  } while (performance.now() < deadline);
  return undefined;
}

/** Like `finish`, and leaves the event loop free. */
export async function finishAsync<T>(steps: Steps<T>, signal: AbortSignal | undefined): Promise<T> {
  for (;;) {
    signal?.throwIfAborted();
    const result = advance(steps, TURN_MS);
    if (result) return result.value;
    await nextTurn();
  }
}
