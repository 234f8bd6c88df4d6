// The script of a worker thread of `joinAsync`. Its name is one that no bundle's own file is likely to have.
import { runnerFor, type SharedSet } from '../set/shared.js';
import { serveJob } from '../threads/job.js';
import type { Question } from '../verify/answers.js';
import { matchingJob } from './outcomes.js';

serveJob(({ set, question }: { set: SharedSet; question: Question }) =>
  matchingJob(runnerFor(set), question),
);
