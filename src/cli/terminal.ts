// Standard error: messages, and a job's progress.
import { counted, visible } from '../common/display.js';

const SHOW_EVERY_MS = 100;

const CLEAR_LINE = '\r\x1b[K';

let showingProgress = false;

/** Aborted once the command has its outcome. Readers that are ahead then stop, and nothing more is said. */
export const ending = new AbortController();

export function clearProgress(): void {
  if (showingProgress) process.stderr.write(CLEAR_LINE);
  showingProgress = false;
}

/** Writes lines to standard error. They may quote users' text, so they are made harmless. */
export function say(...lines: readonly string[]): void {
  if (ending.signal.aborted) return;
  clearProgress();
  process.stderr.write(lines.map((line) => `${visible(line)}\n`).join(''));
}

export function warn(message: string): void {
  say(`resieve: warning: ${message}`);
}

export function sized(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Shows a job's progress and its summary, if standard error is a terminal. */
export class Status {
  private shown = performance.now();

  constructor(private readonly progress: () => string) {}

  update(): void {
    if (!process.stderr.isTTY || performance.now() - this.shown < SHOW_EVERY_MS) return;
    this.shown = performance.now();
    process.stderr.write(CLEAR_LINE + this.describe().slice(0, (process.stderr.columns || 80) - 1));
    showingProgress = true;
  }

  summarize(patterns: number): void {
    if (process.stderr.isTTY) say(`${counted(patterns, 'pattern')}, ${this.describe()}`);
  }

  /** The time is the process's own, since reading the patterns counts too. */
  private describe(): string {
    return `${this.progress()} in ${(performance.now() / 1000).toFixed(1)} s`;
  }
}
