// The command's work on one piece of a file, on any thread: reading its records, matching them, and writing their rows.
import type { Text } from '../common/types.js';
import { type Piece, Records } from '../io/records.js';
import { Outcomes, questionFor } from '../join/outcomes.js';
import type { Runner } from '../set/runner.js';
import { asBuffer, sizeOf } from '../text/batch.js';
import type { Job } from '../threads/job.js';
import { RowBuffer } from './row-buffer.js';
import type { RowWriter } from './row-writer.js';
import type { Shape } from './shape.js';

export interface PieceTask {
  readonly piece: Piece;
  /** For texts that must be decoded, and for rows. */
  readonly spare: Buffer;
  readonly output: Buffer;
}

/** The first step gives only the counts. It is then told how many documents came before, and the others give rows. */
export interface Step {
  readonly documents: number;
  readonly bytes: number;
  /** Valid until the next step. */
  readonly output?: Uint8Array;
  readonly rows: number;
  /** With the last step: the pattern of each pair, if those are wanted, and a fault that follows the rows. */
  readonly patterns?: readonly number[];
  readonly fault?: { readonly line: number | undefined; readonly reason: string };
}

export function pieceJob(runner: Runner, shape: Shape, writer: RowWriter): Job<PieceTask, Step, number> {
  const { kind, format, group } = shape;
  const question = questionFor(kind);
  const listsPatterns = !format || kind.how === 'right' || kind.how === 'full';
  const out = new RowBuffer();
  return function* ({ piece, spare, output }) {
    const records = new Records({ ...piece, bytes: asBuffer(piece.bytes) });
    const { batch, error } = records.texts(asBuffer(spare));
    const { columns } = piece.reading;
    runner.planFrom(batch);
    const answers = runner.answer(batch, question).copy();
    const counts = { documents: batch.count / columns.length, bytes: sizeOf(batch) };
    const place = { records, batch, origin: yield { ...counts, rows: 0 } };

    const textAt = (position: number): Text =>
      records.document(Math.floor(position / columns.length))[columns[position % columns.length]] as Text;
    const outcomes = new Outcomes(kind, runner.catalog, answers, textAt);
    const patterns: number[] = [];
    let rows = 0;
    let [index, pair] = [outcomes.from(0), -1];
    let outcome: ReturnType<Outcomes['of']>;

    /** Returns false if rows are left. A plain function is optimised sooner than a generator. */
    const fill = (): boolean => {
      for (; index < counts.documents; index = outcomes.from(index + 1)) {
        if (out.isFull) return false;
        if (pair < 0) {
          outcome = outcomes.of(index);
          if (!outcome) continue;
          pair = outcome.first;
          rows += group ? 1 : Math.max(1, outcome.end - pair);
          for (let at = pair; listsPatterns && at < outcome.end; at++) patterns.push(outcome.patterns[at]);
        }
        pair = format && outcome ? writer.write(out, place, index, outcome, pair) : -1;
        if (pair >= 0) return false;
      }
      return true;
    };
    while (!fill()) yield { ...counts, output: out.take(asBuffer(output)), rows };
    return {
      ...counts,
      output: out.take(asBuffer(output)),
      rows,
      patterns,
      fault: error && { line: error.line, reason: error.reason },
    };
  };
}
