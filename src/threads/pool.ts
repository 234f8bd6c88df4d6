import { Worker } from 'node:worker_threads';
import type { Reply, Request, Setup } from '../join/protocol.js';

interface Thread {
  readonly worker: Worker;
  /** For each request not yet answered, in order. */
  readonly waiting: ((reply: Reply) => void)[];
}

/** Worker threads that each hold the compiled patterns. An idle one does not keep the process alive. */
export class Pool {
  private readonly threads: Thread[] = [];
  private closed = false;

  /** `onFailure` hears of a worker that dies. Its requests are never answered. */
  constructor(
    private readonly size: number,
    private readonly setup: Setup,
    private readonly onFailure: (error: Error) => void,
  ) {}

  /** Goes to the least busy thread. Threads start only when all that run are busy. */
  send(request: Request, onReply: (reply: Reply) => void): void {
    const { threads } = this;
    if (threads.length < this.size && threads.every(({ waiting }) => waiting.length > 0))
      threads.push(this.start());
    const { worker, waiting } = threads.reduce((a, b) => (b.waiting.length < a.waiting.length ? b : a));
    waiting.push(onReply);
    worker.ref();
    worker.postMessage(request, request.buffer instanceof ArrayBuffer ? [request.buffer] : []);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private start(): Thread {
    // Some of the parent's flags, such as --input-type, would keep a worker from starting.
    const worker = new Worker(new URL('./worker.js', import.meta.url), {
      workerData: this.setup,
      execArgv: [],
    });
    const waiting: Thread['waiting'] = [];
    const fail = (what: string, cause?: Error): void => {
      if (!this.closed) this.onFailure(new Error(`a worker thread ${what}`, { cause }));
    };
    worker.on('message', (reply: Reply) => {
      waiting.shift()?.(reply);
      if (waiting.length === 0 && !this.closed) worker.unref();
    });
    worker.on('error', (error) => fail(`failed: ${error.message}`, error));
    worker.on('messageerror', (error) => fail(`sent an unreadable reply: ${error.message}`, error));
    worker.on('exit', (code) => fail(`stopped before the join was done, with exit code ${code}`));
    return { worker, waiting };
  }
}
