import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Job, Results } from './job.js';

/** Runs a job in a fresh process, so that its peak memory and its cold start are its own. */
export function isolated(job: Job): Results {
  const script = fileURLToPath(new URL('./job.js', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, JSON.stringify(job)], { encoding: 'utf8' }));
}
