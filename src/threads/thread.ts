// One worker thread, as the calling thread sees it. An idle one does not keep the process alive.
import type { Worker } from 'node:worker_threads';
import { load } from '../common/load.js';
import type { Reply, Request } from './job.js';
import { Slots } from './slots.js';

interface Waiting<Value> {
  resolve(result: IteratorResult<Value, Value>): void;
  reject(error: unknown): void;
}

export class Thread<Task, Value, Input> {
  hasSetup = false;
  ready = false;
  failure: Error | undefined;
  private readonly worker: Worker;
  private readonly waiting = new Slots<Waiting<Value>>();
  private closed = false;

  constructor(script: URL) {
    // Some of the parent's flags, such as --input-type, would keep a worker from starting.
    const worker = new (load('node:worker_threads').Worker)(script, { execArgv: [] });
    this.worker = worker;
    worker.on('message', (reply: Reply<Value> | null) => {
      this.ready = true;
      if (reply) this.waiting.take(reply.id)?.resolve(reply.result);
      if (this.load === 0 && !this.closed) worker.unref();
    });
    worker.on('error', (error) => this.fail(`failed: ${error.message}`, error));
    worker.on('messageerror', (error) => this.fail(`sent an unreadable reply: ${error.message}`, error));
    worker.on('exit', (code) => this.fail(`stopped before the join was done, with exit code ${code}`));
    worker.unref();
  }

  /** The steps that it has been asked for and has not given. */
  get load(): number {
    return this.waiting.size;
  }

  setUp(setup: unknown): void {
    this.hasSetup = true;
    this.worker.postMessage(setup);
  }

  ask(request: Request<Task, Input>): Promise<IteratorResult<Value, Value>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.worker.postMessage(request);
      this.waiting.put(request.id, { resolve, reject });
      this.worker.ref();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    this.worker.ref();
    await this.worker.terminate();
  }

  private fail(what: string, cause?: Error): void {
    const advice = this.ready ? '' : '. To do without threads, set workers to 0';
    this.failure ??= new Error(`a worker thread ${what}${advice}`, { cause });
    for (const { reject } of this.waiting.takeAll()) reject(this.failure);
  }
}
