// What each job of the command does with a piece, on any thread, before its own work.
import { type Piece, Records, type RecordsRead } from '../io/records.js';
import type { Matcher } from '../set/matcher.js';
import { asBuffer } from '../text/batch.js';

export interface PieceTask {
  readonly piece: Piece;
  /** For texts that must be decoded, and for results. */
  readonly spare: Buffer;
  readonly output: Buffer;
}

export interface Finding {
  readonly line: number | undefined;
  readonly reason: string;
}

/** What reading a piece has shown. Its results end before the `fault`. */
export interface Report {
  readonly warnings: readonly Finding[];
  readonly fault: Finding | undefined;
}

export function openTask(
  { piece, spare }: PieceTask,
  matcher: Matcher,
): { records: Records; read: RecordsRead; report: Report } {
  const warnings: Finding[] = [];
  const records = new Records({ ...piece, bytes: asBuffer(piece.bytes) }, (line, reason) => {
    if (!warnings.some((other) => other.reason === reason)) warnings.push({ line, reason });
  });
  const read = records.read(asBuffer(spare));
  const { error } = read;
  matcher.planFrom(read.batch);
  return { records, read, report: { warnings, fault: error && { line: error.line, reason: error.reason } } };
}
