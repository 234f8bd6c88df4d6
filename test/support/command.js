import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const MAIN = `${ROOT}dist/cli/main.js`;

/** Runs the command. `rows` is its output read as JSON Lines. */
export function resieve(args, options) {
  const run = spawnSync(process.execPath, [MAIN, ...args], {
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: 300_000,
    ...options,
  });
  return {
    ...run,
    get rows() {
      return run.stdout
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    },
  };
}

/** Runs a line of bash, in which `resieve` is the command. */
export function inShell(line, options) {
  const env = { ...process.env, NODE: process.execPath, MAIN };
  const script = `resieve() { "$NODE" "$MAIN" "$@"; }; ${line}`;
  return spawnSync('bash', ['-c', script], { encoding: 'utf8', env, timeout: 60_000, ...options });
}

/** Starts the command. `ended` gives its status, its signal and its standard error, and `said` waits for a message. */
export function started(args, options) {
  const child = spawn(process.execPath, [MAIN, ...args], options);
  let stderr = '';
  child.stdin.on('error', () => {});
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, stderr }));
  const said = async (message) => {
    while (!message.test(stderr)) await once(child.stderr, 'data');
  };
  return { child, ended, said };
}
