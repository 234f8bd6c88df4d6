// A job, and how a worker thread serves one.
import { parentPort } from 'node:worker_threads';
import { Slots } from './slots.js';

/** Work on one task, in steps. Each step gives a value, and the next waits until it is asked for. */
export type Job<Task, Value, Input = undefined> = (task: Task) => Iterator<Value, Value, Input>;

/** A worker gets a setup first, and says that it is ready with a message of null. Then come these. */
export interface Request<Task, Input> {
  readonly id: number;
  /** Only with a task's first step. */
  readonly task?: Task;
  readonly input?: Input;
}

export interface Reply<Value> {
  readonly id: number;
  readonly result: IteratorResult<Value, Value>;
}

export function serveJob<Setup, Task, Value, Input>(jobFor: (setup: Setup) => Job<Task, Value, Input>): void {
  const running = new Slots<Iterator<Value, Value, Input>>();
  parentPort?.once('message', (setup: Setup) => {
    const job = jobFor(setup);
    parentPort?.postMessage(null);
    parentPort?.on('message', ({ id, task, input }: Request<Task, Input>) => {
      const steps = running.take(id) ?? job(task as Task);
      const result = steps.next(input as Input);
      if (!result.done) running.put(id, steps);
      parentPort?.postMessage({ id, result } satisfies Reply<Value>);
    });
  });
}
