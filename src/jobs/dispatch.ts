// Gives the pieces of files to a job on several threads, and takes them back in order.
import { CHUNK_BYTES } from '../io/bytes/streams.js';
import { keptIn } from '../io/document-pieces.js';
import type { Warn } from '../io/input.js';
import { InputError } from '../io/input-error.js';
import { type Piece, Records } from '../io/records.js';
import { PART_BYTES } from '../rows/byte-buffer.js';
import type { Matcher } from '../set/matcher.js';
import { share } from '../set/shared.js';
import { Conveyor } from '../threads/conveyor.js';
import { Crew, type Running, type Workers } from '../threads/crew.js';
import type { Job } from '../threads/job.js';
import type { PieceTask, Report } from './piece-task.js';
import type { Work, WorkerSetup } from './worker.js';

/** A task's room holds its piece and that piece's texts, and then its results. */
const INPUT_BYTES = 4 * CHUNK_BYTES;
const OUTPUT_BYTES = 2 * PART_BYTES;

/** The calling thread reads and writes in spurts, and a thread that plans again holds up all pieces after its own. */
const QUEUE = 6;

export type PieceCrew<Step> = Crew<PieceTask, Step, number>;

/** For files that have so many bytes, if that is known. */
export function pieceCrew<Step>(workers: Workers, bytes = 0): PieceCrew<Step> {
  return new Crew(workers, () => new URL('./worker.js', import.meta.url), QUEUE, bytes);
}

export interface Dispatch<Step, Sent> {
  readonly crew: PieceCrew<Step>;
  readonly runner: Matcher;
  /** The job on this thread, and what another makes the same job of. */
  readonly local: Job<PieceTask, Step, number>;
  work(): Work;
  /** Asks for a task's first steps. `piece` is valid for as long as its result is the latest. */
  begin(piece: Piece, running: Running<Step, number>): Sent;
}

export function dispatch<Step, Sent>(
  pieces: AsyncIterator<Piece>,
  { crew, runner, local, work, begin }: Dispatch<Step, Sent>,
): AsyncIterable<Sent> {
  /** Without threads a piece stays in its reader's memory, and so the next must wait until it is done. */
  let isBorrowed = false;
  const depth = (): number => (isBorrowed ? 0 : crew.depth);
  return new Conveyor(depth, INPUT_BYTES + OUTPUT_BYTES, async (room) => {
    const { done, value } = await pieces.next();
    if (done) return undefined;
    const input = room.subarray(0, INPUT_BYTES);
    crew.foresee(value.bytes.length);
    isBorrowed = crew.depth === 0;
    const [piece, spare] = isBorrowed ? [value, input] : keptIn(input, value);
    const setup = (): WorkerSetup => {
      runner.planFrom(new Records(piece).read(spare).batch, true);
      return { set: share(runner), work: work() };
    };
    return begin(piece, crew.start({ piece, spare, output: room.subarray(INPUT_BYTES) }, local, setup));
  });
}

/** Passes on what a piece of `file` has shown. @throws InputError */
export function heed({ warnings, fault }: Report, file: string, warn: Warn): void {
  for (const { line, reason } of warnings) warn(line, reason);
  if (fault) throw new InputError(file, fault.line, fault.reason);
}
