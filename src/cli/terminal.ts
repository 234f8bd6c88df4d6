import { visible } from '../common/display.js';
import type { Progress } from '../index.js';

const CLEAR_LINE = '\r\x1b[K';

let showingProgress = false;

export function clearProgress(): void {
  if (showingProgress) process.stderr.write(CLEAR_LINE);
  showingProgress = false;
}

/** Writes lines to standard error. They may quote users' text, so they are made harmless. */
export function say(...lines: readonly string[]): void {
  clearProgress();
  process.stderr.write(lines.map((line) => `${visible(line)}\n`).join(''));
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Shows a join's progress and its summary, if standard error is a terminal. */
export class Status {
  private readonly start = performance.now();
  private latest: Progress = { documents: 0, bytes: 0, rows: 0, workers: 0 };

  readonly onProgress = process.stderr.isTTY
    ? (progress: Progress): void => {
        this.latest = progress;
        process.stderr.write(
          CLEAR_LINE + this.describe(progress.rows).slice(0, (process.stderr.columns || 80) - 1),
        );
        showingProgress = true;
      }
    : undefined;

  summarize(rows: number, patterns: number): void {
    if (this.onProgress) say(`${counted(patterns, 'pattern')}, ${this.describe(rows)}`);
  }

  private describe(rows: number): string {
    const { documents, bytes } = this.latest;
    const seconds = (performance.now() - this.start) / 1000;
    const size = bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
    return `${counted(documents, 'document')} (${size}), ${counted(rows, 'row')} in ${seconds.toFixed(1)} s`;
  }
}
