// A file that is written beside its target, and takes its place only when it is complete.
import { spawn } from 'node:child_process';
import {
  accessSync,
  constants,
  fchmodSync,
  fchownSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { visible } from '../../common/display.js';
import { say } from '../terminal.js';

/** It waits for the end of its input, which comes when this process ends. $1 is the draft, and $2 what to say. */
const WATCHER = `read -r _; if [ -e "$1" ]; then command -p rm -f -- "$1"; printf '%s\\n' "$2" >&2; fi`;

/** The file that `path` leads to, which need not exist yet. */
function behindLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return behindLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

/**
 * A handler of signals would run only once a slow match is over. So a signal ends this process at once, and a
 * small one beside it tidies up. Handlers serve only where there is no shell.
 */
function removeIfStopped(draft: string, message: string): void {
  const watcher = spawn('/bin/sh', ['-c', WATCHER, 'resieve', draft, visible(message)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'inherit'],
  });
  watcher.unref();
  watcher.on('error', () => {
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.once(name, () => {
        rmSync(draft, { force: true });
        say(message);
        process.kill(process.pid, name);
      });
    }
  });
}

function inherit(fd: number, { uid, gid, mode }: Stats): void {
  try {
    fchownSync(fd, uid, gid);
  } catch {
    // Only root may give a file away. It is then the writer's, as any new file is.
  }
  fchmodSync(fd, mode);
}

export interface Draft {
  readonly fd: number;
  commit(): void;
}

/** `existing` is the file that is at `path` now. */
export function openDraft(path: string, existing: Stats | undefined): Draft {
  // Renaming asks only for the right to the folder, and root has the right to any file.
  if (existing && (existing.mode & 0o222) === 0) throw new Error('it is read-only');
  if (existing) accessSync(path, constants.W_OK);
  const target = behindLinks(path);
  const draft = join(dirname(target), `.${basename(target).slice(0, 40)}.${process.pid}.${Date.now()}`);
  process.on('exit', () => rmSync(draft, { force: true }));
  removeIfStopped(
    draft,
    `resieve: the run was stopped, so its results are dropped and ${path} is ${existing ? 'unchanged' : 'not written'}: to keep results as they come, write > FILE in place of -o FILE`,
  );
  const fd = openSync(draft, 'wx', existing ? 0o600 : 0o666);
  if (existing) inherit(fd, existing);
  return { fd, commit: () => renameSync(draft, target) };
}
