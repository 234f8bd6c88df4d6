// The join of one piece of a file, on any thread: matching its records, and writing their rows.
import type { Text } from '../common/types.js';
import { type Outcome, Outcomes, questionFor } from '../join/outcomes.js';
import { ByteBuffer } from '../rows/byte-buffer.js';
import { linesOfFile } from '../rows/grep.js';
import type { IdRanges } from '../rows/ids.js';
import type { RowWriter } from '../rows/row-writer.js';
import type { Shape } from '../rows/shape.js';
import type { Runner } from '../set/runner.js';
import { asBuffer, sizeOf } from '../text/batch.js';
import type { Job } from '../threads/job.js';
import { openTask, type PieceTask, type Report } from './piece-task.js';

/** The first step gives only the counts. It is then told how many documents came before, and the others give rows. */
export interface JoinStep {
  readonly documents: number;
  readonly bytes: number;
  /** Valid until the next step. */
  readonly output?: Uint8Array;
  readonly rows: number;
  /** With the last step. `patterns` has the pattern of each pair, if those are wanted. */
  readonly end?: { readonly patterns: readonly number[]; readonly ids: IdRanges; readonly report: Report };
}

export function joinJob(runner: Runner, shape: Shape, writer: RowWriter): Job<PieceTask, JoinStep, number> {
  const { format, group } = shape;
  const listsPatterns = !format || shape.kind.how === 'right' || shape.kind.how === 'full';
  const out = new ByteBuffer();
  return function* (task) {
    const { records, batch, report } = openTask(task, runner);
    const { reading, layout, bytes } = records.piece;
    const { columns } = reading;
    // Any join of a whole file needs all its matches to tell its lines apart.
    const byLines = format === 'lines' && layout.format === 'file';
    const kind = byLines ? ({ ...shape.kind, how: 'left', detail: 'all' } as const) : shape.kind;
    const answers = runner.answer(batch, questionFor(kind)).copy();
    const [documents, size] = [batch.count / columns.length, sizeOf(batch)];
    // Spreading one object into a larger gives each step a class of its own, and those fill the old generation.
    const step = (rows: number, output?: Buffer, end?: JoinStep['end']): JoinStep => ({
      documents,
      bytes: size,
      rows,
      output,
      end,
    });
    const place = { records, batch, origin: yield step(0) };

    const textAt = (position: number): Text =>
      byLines
        ? bytes
        : (records.document(Math.floor(position / columns.length))[
            columns[position % columns.length]
          ] as Text);
    const outcomes = new Outcomes(kind, runner.catalog, answers, textAt);
    const patterns: number[] = [];
    let rows = 0;
    let [index, pair] = [outcomes.from(0), -1];
    let outcome: Outcome | undefined;
    let lines: Iterator<string> | undefined;

    const take = (): Outcome | undefined => {
      const taken = outcomes.of(index);
      for (let at = taken?.first ?? 0; taken && listsPatterns && at < taken.end; at++)
        patterns.push(taken.patterns[at]);
      return taken;
    };

    /** Each returns false if rows are left. A plain function is optimised sooner than a generator. */
    const fillWithRows = (): boolean => {
      for (; index < documents; index = outcomes.from(index + 1)) {
        if (out.isFull) return false;
        if (pair < 0) {
          outcome = take();
          if (!outcome) continue;
          pair = outcome.first;
          rows += group ? 1 : Math.max(1, outcome.end - pair);
        }
        pair = format && outcome ? writer.write(out, place, index, outcome, pair) : -1;
        if (pair >= 0) return false;
      }
      return true;
    };
    const fillWithLines = (): boolean => {
      lines ??= linesOfFile(reading.file, bytes, take() as Outcome, shape, writer.cellsOf);
      for (; !out.isFull; rows++) {
        const { done, value } = lines.next();
        if (done) return true;
        out.addText(value);
      }
      return false;
    };

    const [fill, room] = [byLines ? fillWithLines : fillWithRows, asBuffer(task.output)];
    while (!fill()) yield step(rows, out.take(room));
    return step(rows, out.take(room), { patterns, ids: writer.ids, report });
  };
}
