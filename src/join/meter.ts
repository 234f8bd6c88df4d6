import type { Progress } from './types.js';

const REPORT_EVERY_MS = 100;

/** Counts a join's progress, and reports it now and then. */
export class Meter {
  documents = 0;
  bytes = 0;
  rows = 0;
  workers = 0;
  private lastReport = performance.now();

  constructor(private readonly onProgress: ((progress: Progress) => void) | undefined) {}

  count(documentBytes: number): void {
    this.documents++;
    this.bytes += documentBytes;
  }

  reportIfDue(now: number): void {
    if (now - this.lastReport < REPORT_EVERY_MS) return;
    this.lastReport = now;
    this.report();
  }

  report(): void {
    const { documents, bytes, rows, workers } = this;
    this.onProgress?.({ documents, bytes, rows, workers });
  }
}
