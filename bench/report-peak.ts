// Loaded into the command with --import: it writes the process's peak memory to standard error at the end.
import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { peakMb } from './measure.js';

if (isMainThread) process.on('exit', () => writeSync(2, `${peakMb()}\n`));
