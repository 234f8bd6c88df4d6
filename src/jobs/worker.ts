// The script of a worker thread of the command.
import type { Cell } from '../common/cells.js';
import { RowWriter } from '../rows/row-writer.js';
import type { Shape } from '../rows/shape.js';
import { runnerFor, type SharedSet } from '../set/shared.js';
import { type Job, serveJob } from '../threads/job.js';
import { joinJob } from './join-job.js';
import type { PieceTask } from './piece-task.js';
import { type Replacing, replaceJob } from './replace-job.js';

/** What the job needs of each pattern goes as JSON, which crosses threads far quicker than objects. */
export type Work =
  | { readonly job: 'join'; readonly shape: Shape; readonly cells: string }
  | { readonly job: 'replace'; readonly replacing: Replacing; readonly patterns: string };

export interface WorkerSetup {
  readonly set: SharedSet;
  readonly work: Work;
}

serveJob(({ set, work }: WorkerSetup): Job<PieceTask, unknown, number> => {
  const runner = runnerFor(set);
  if (work.job === 'replace') return replaceJob(runner, JSON.parse(work.patterns), work.replacing);
  const cells: Cell[][] = JSON.parse(work.cells);
  return joinJob(runner, work.shape, new RowWriter(work.shape, cells.length, (index) => cells[index]));
});
