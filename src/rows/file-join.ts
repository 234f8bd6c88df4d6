// Joins pieces of files with a set, on several threads, and gives the bytes of the rows in order.
import { keptIn } from '../io/document-pieces.js';
import { InputError } from '../io/input-error.js';
import { type Piece, Records } from '../io/records.js';
import type { Progress } from '../join/types.js';
import type { CompiledSet } from '../set/pattern-set.js';
import { share } from '../set/shared.js';
import { Conveyor, type Send } from '../threads/conveyor.js';
import { Crew, type Running, type Workers } from '../threads/crew.js';
import { type PieceTask, pieceJob, type Step } from './piece-job.js';
import { PART_BYTES, RowBuffer } from './row-buffer.js';
import { RowWriter } from './row-writer.js';
import { patternCells, type Shape } from './shape.js';
import type { WorkerSetup } from './worker.js';

/** A task's room holds its piece and that piece's texts, and then its rows. */
const INPUT_BYTES = 1 << 21;
const OUTPUT_BYTES = 2 * PART_BYTES;

export type FileCrew = Crew<PieceTask, Step, number>;

export function fileCrew(workers: Workers): FileCrew {
  return new Crew(workers, () => new URL('./worker.js', import.meta.url));
}

interface Sent {
  readonly file: string;
  readonly running: Running<Step, number>;
  readonly firstRows: Promise<IteratorResult<Step, Step>>;
}

export class FileJoin {
  readonly progress = { documents: 0, bytes: 0, rows: 0, workers: 0 } satisfies Progress;
  /** By pattern: its number of documents, for the joins that need it. */
  readonly totals: Float64Array;
  private readonly writer: RowWriter;

  constructor(
    private readonly set: CompiledSet<unknown>,
    private readonly shape: Shape,
    private readonly crew: FileCrew,
  ) {
    this.totals = new Float64Array(set.patterns.length);
    this.writer = new RowWriter(shape, set.patterns.length, this.cellsOf);
  }

  readonly cellsOf = (index: number): unknown[] =>
    patternCells(this.set.patterns[index], index, this.shape.patternColumns);

  /** Each is valid until the next is asked for. One comes for each piece at least, and may be empty. */
  async *rows(pieces: AsyncIterator<Piece>): AsyncGenerator<Uint8Array> {
    const { progress, totals } = this;
    for await (const sent of new Conveyor(this.crew, INPUT_BYTES + OUTPUT_BYTES, this.sender(pieces))) {
      let step = await sent.firstRows;
      for (; !step.done; step = await sent.running()) yield step.value.output as Uint8Array;
      const { documents, bytes, rows, output, patterns = [], fault } = step.value;
      Object.assign(progress, {
        documents: progress.documents + documents,
        bytes: progress.bytes + bytes,
        rows: progress.rows + rows,
        workers: this.crew.size,
      });
      for (const pattern of patterns) totals[pattern]++;
      yield output as Uint8Array;
      if (fault) throw new InputError(sent.file, fault.line, fault.reason);
    }
    yield* this.unmatchedRows();
  }

  private sender(pieces: AsyncIterator<Piece>): Send<Sent> {
    const { set, shape, crew } = this;
    const local = pieceJob(set.runner, shape, this.writer);
    let documentsBefore = Promise.resolve(0);
    return async (room) => {
      const { done, value } = await pieces.next();
      if (done) return undefined;
      const [piece, spare] = keptIn(room.subarray(0, INPUT_BYTES), value);
      const setup = (): WorkerSetup => {
        set.runner.planFrom(new Records(piece).texts(spare).batch, true);
        const needsCells = shape.format && shape.kind.how !== 'semi' && shape.kind.how !== 'anti';
        const cells = JSON.stringify(needsCells ? set.patterns.map((_, index) => this.cellsOf(index)) : []);
        return { set: share(set.runner), shape, cells };
      };
      const running = crew.start({ piece, spare, output: room.subarray(INPUT_BYTES) }, local, setup);
      const counted = Promise.all([documentsBefore, running()]);
      documentsBefore = counted.then(([before, step]) => before + step.value.documents);
      const firstRows = counted.then(([before]) => running(before));
      for (const promise of [documentsBefore, firstRows]) promise.catch(() => {});
      return { file: piece.reading.file, running, firstRows };
    };
  }

  private *unmatchedRows(): Generator<Uint8Array> {
    const { kind, format, group } = this.shape;
    if (kind.how !== 'right' && kind.how !== 'full') return;
    const unmatched = [...this.totals.keys()].filter((pattern) => this.totals[pattern] === 0);
    const [out, room] = [new RowBuffer(), Buffer.allocUnsafeSlow(OUTPUT_BYTES)];
    for (const patterns of group && unmatched.length > 0
      ? [unmatched]
      : unmatched.map((pattern) => [pattern])) {
      this.progress.rows++;
      if (format) this.writer.writeUnmatched(out, patterns);
      if (out.isFull) yield out.take(room);
    }
    yield out.take(room);
  }
}
