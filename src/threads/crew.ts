// Decides when a job gets worker threads, and gives each task to one of them or to the calling thread.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Job } from './job.js';
import { Thread } from './thread.js';

/** More threads than this is a slip of the finger, and would exhaust memory. */
const MAX_WORKERS = 256;

/** The calling thread reads for all of them, and cannot keep more busy unless matching is slow. */
const MAX_AUTO_WORKERS = 15;

/** A new thread must start and warm up. 'auto' takes none unless it has worked for longer than that, or can tell that it will. */
const START_UP_MS = 150;

/** It tells that from so much work after the first task, which also makes the plan. */
const TRIAL_MS = 15;

/** Enough that a thread never stands idle while the calling thread does a task itself. */
const USUAL_QUEUE = 3;

export type Workers = number | 'auto';

export function checkWorkers(wanted: unknown): void {
  if (wanted === 'auto' || (Number.isInteger(wanted) && Number(wanted) >= 0 && Number(wanted) <= MAX_WORKERS))
    return;
  throw new RangeError(
    `workers must be 'auto' or a whole number from 0 to ${MAX_WORKERS}, not ${String(wanted)}`,
  );
}

/** A task under way. Each call gives its next step. */
export type Running<Value, Input> = (input?: Input) => Promise<IteratorResult<Value, Value>>;

export class Crew<Task, Value, Input = undefined> {
  /** How many threads work besides the calling one. */
  size: number;
  private readonly threads: Thread<Task, Value, Input>[] = [];
  private readonly started = performance.now();
  private workedMs = 0;
  /** The bytes that it has been told of, and the work and the bytes before the second task. */
  private bytes = 0;
  private beforeTrial: { workedMs: number; bytes: number } | undefined;
  private mayHire: boolean;
  private nextId = 0;
  private setup: unknown;

  /** `script` serves the same job. In a bundle it is not there. `queue` tasks may wait at a thread. `leastBytes` are sure to come. */
  constructor(
    private readonly wanted: Workers,
    private readonly script: () => URL,
    private readonly queue = USUAL_QUEUE,
    private readonly leastBytes = 0,
  ) {
    this.size = wanted === 'auto' ? 0 : wanted;
    this.mayHire = wanted === 'auto';
  }

  /** How many tasks to have under way, beyond the one whose results are being taken. */
  get depth(): number {
    return this.size === 0 ? 0 : this.queue * (this.size + 1);
  }

  /** With 'auto', takes threads at once, for a job that is known to be long, and up to `most` while they are all busy. The calling thread stays one of the crew. */
  hire(count = MAX_AUTO_WORKERS, most = count): void {
    if (this.mayHire) this.size = Math.min(most, availableParallelism() - 1, MAX_AUTO_WORKERS);
    this.mayHire = false;
    while (this.threads.length < Math.min(count, this.size, availableParallelism())) this.addThread();
  }

  /** Runs `work` on the calling thread, which shows 'auto' whether threads would pay. */
  timed<T>(work: () => T): T {
    if (!this.mayHire) return work();
    const start = performance.now();
    const result = work();
    const end = performance.now();
    this.workedMs += end - start;
    const otherMs = Math.max(1, end - this.started - this.workedMs);
    const isOpenEnded = this.leastBytes === 0 || this.bytes > this.leastBytes;
    if (isOpenEnded && this.workedMs > START_UP_MS && 4 * this.workedMs > otherMs)
      this.hire(Math.ceil(this.workedMs / otherMs));
    return result;
  }

  /** Before a task of so many bytes. With 'auto', it takes threads as soon as the rest is long enough for each to pay. A packed file is longer than it seems. */
  foresee(bytes: number): void {
    if (this.bytes > 0) this.beforeTrial ??= { workedMs: this.workedMs, bytes: this.bytes };
    const { workedMs = 0, bytes: before = 0 } = this.beforeTrial ?? {};
    const trialMs = this.workedMs - workedMs;
    const leftMs = (trialMs * (this.leastBytes - this.bytes)) / (this.bytes - before);
    if (this.mayHire && trialMs > TRIAL_MS && leftMs > 2 * START_UP_MS)
      this.hire(Math.floor(leftMs / START_UP_MS) - 1, MAX_AUTO_WORKERS);
    this.bytes += bytes;
  }

  /** `makeSetup` is called at most once, for all threads. */
  start(task: Task, local: Job<Task, Value, Input>, makeSetup: () => unknown): Running<Value, Input> {
    const thread = this.threadForTask(makeSetup);
    if (!thread) {
      const steps = local(task);
      return async (input) => this.timed(() => steps.next(input as Input));
    }
    const id = this.nextId++;
    let first = true;
    return (input) => {
      const request = first ? { id, task, input } : { id, input };
      first = false;
      return thread.ask(request);
    };
  }

  async close(): Promise<void> {
    this.mayHire = false;
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  /** Threads start only when all that run are busy. */
  private threadForTask(makeSetup: () => unknown): Thread<Task, Value, Input> | undefined {
    const { threads } = this;
    if (threads.length < this.size && threads.every(({ load }) => load > 0)) this.addThread();
    let best: Thread<Task, Value, Input> | undefined;
    for (const thread of threads) {
      if (!thread.hasSetup) {
        this.setup ??= makeSetup();
        thread.setUp(this.setup);
      }
      const usable = this.wanted !== 'auto' || (thread.ready && thread.load < this.queue);
      if (usable && (!best || thread.load < best.load)) best = thread;
    }
    return best;
  }

  private addThread(): void {
    try {
      const script = this.script();
      if (!existsSync(script)) throw new Error('their script is missing');
      this.threads.push(new Thread(script));
    } catch (cause) {
      this.size = this.threads.length;
      if (this.wanted === 'auto') return;
      throw new Error(
        `resieve cannot start worker threads here, as in a bundle: leave resieve external, or set workers to 0 or 'auto' (${(cause as Error).message})`,
        { cause },
      );
    }
  }
}
