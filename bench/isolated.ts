import { execFile, execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Job, Results } from './job.js';

const SCRIPT = fileURLToPath(new URL('./job.js', import.meta.url));

/** Runs a job in a fresh process, so that its peak memory and its cold start are its own. */
export function isolated(job: Job): Results {
  return JSON.parse(execFileSync(process.execPath, [SCRIPT, JSON.stringify(job)], { encoding: 'utf8' }));
}

export async function isolatedAsync(job: Job): Promise<Results> {
  return JSON.parse((await promisify(execFile)(process.execPath, [SCRIPT, JSON.stringify(job)])).stdout);
}
