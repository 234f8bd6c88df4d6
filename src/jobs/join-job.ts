// The join of one piece of a file, on any thread: matching its records, and writing their rows.
import { contentField } from '../io/formats/whole-file.js';
import { type Outcome, Outcomes, questionFor } from '../join/outcomes.js';
import { ByteBuffer } from '../rows/byte-buffer.js';
import type { IdRanges } from '../rows/ids.js';
import type { RowWriter } from '../rows/row-writer.js';
import type { Shape } from '../rows/shape.js';
import type { Matcher } from '../set/matcher.js';
import { asBuffer } from '../text/batch.js';
import { sizeOfTexts } from '../text/field-batch.js';
import type { Job } from '../threads/job.js';
import { FileLines } from './file-lines.js';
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

export function joinJob(runner: Matcher, shape: Shape, writer: RowWriter): Job<PieceTask, JoinStep, number> {
  const { kind, format, group } = shape;
  const question = questionFor(kind);
  const listsPatterns = !format || kind.how === 'right' || kind.how === 'full';
  const out = new ByteBuffer();
  let fileLines: FileLines | undefined;
  return function* (task) {
    const { records, read, report } = openTask(task, runner);
    const { piece } = records;
    const [documents, bytes, room] = [read.count, sizeOfTexts(read.batch), asBuffer(task.output)];
    // Spreading one object into a larger gives each step a class of its own, and those fill the old generation.
    const step = (rows: number, output?: Buffer, end?: JoinStep['end']): JoinStep => ({
      documents,
      bytes,
      rows,
      output,
      end,
    });
    let rows = 0;

    if (format === 'lines' && piece.layout.format === 'file' && contentField(piece.reading)) {
      const found = new Set<number>();
      fileLines ??= new FileLines(runner, shape, writer.cellsOf);
      yield step(0);
      for (const line of fileLines.rows(records, found)) {
        out.addText(line);
        rows++;
        if (out.isFull) yield step(rows, out.take(room));
      }
      return step(rows, out.take(room), { patterns: [...found], ids: writer.ids, report });
    }

    if (format && format !== 'lines') writer.noteIds(records, documents);
    const answers = runner.answer(read.batch, question).copy();
    const place = { records, read, origin: yield step(0) };
    const outcomes = new Outcomes(kind, runner, answers, read);
    const patterns: number[] = [];
    let [index, pair] = [outcomes.from(0), -1];
    let outcome: Outcome | undefined;

    /** Returns false if rows are left. A plain function is optimised sooner than a generator. */
    const fill = (): boolean => {
      for (; index < documents; index = outcomes.from(index + 1)) {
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
    while (!fill()) yield step(rows, out.take(room));
    return step(rows, out.take(room), { patterns, ids: writer.ids, report });
  };
}
