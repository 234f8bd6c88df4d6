// The script of a worker thread of the command.
import { runnerFor, type SharedSet } from '../set/shared.js';
import { serveJob } from '../threads/job.js';
import { pieceJob } from './piece-job.js';
import { RowWriter } from './row-writer.js';
import type { Shape } from './shape.js';

export interface WorkerSetup {
  readonly set: SharedSet;
  readonly shape: Shape;
  /** The cells of each pattern's side, as JSON, which crosses threads far quicker than objects. */
  readonly cells: string;
}

serveJob(({ set, shape, cells }: WorkerSetup) => {
  const parsed: unknown[][] = JSON.parse(cells);
  return pieceJob(runnerFor(set), shape, new RowWriter(shape, parsed.length, (index) => parsed[index]));
});
