// Joins pieces of files with a set, on several threads, and gives the bytes of the rows in order.
import type { Cell } from '../common/cells.js';
import { type InputWarning, warnersFor } from '../io/input.js';
import type { Piece } from '../io/records.js';
import type { Progress } from '../join/types.js';
import { ByteBuffer } from '../rows/byte-buffer.js';
import { IdClashes } from '../rows/ids.js';
import { RowWriter } from '../rows/row-writer.js';
import { patternCells, type Shape } from '../rows/shape.js';
import type { AnySet } from '../set/build-set.js';
import type { Running } from '../threads/crew.js';
import { dispatch, heed, type PieceCrew } from './dispatch.js';
import { type JoinStep, joinJob } from './join-job.js';
import type { Work } from './worker.js';

interface Sent {
  readonly file: string;
  readonly running: Running<JoinStep, number>;
  readonly firstRows: Promise<IteratorResult<JoinStep, JoinStep>>;
}

export class FileJoin {
  readonly progress = { documents: 0, bytes: 0, rows: 0, workers: 0 } satisfies Progress;
  /** By pattern: its number of documents, for the joins that need it. */
  readonly totals: Float64Array;
  readonly cellsOf: (index: number) => Cell[];
  private readonly writer: RowWriter;

  constructor(
    private readonly set: AnySet<unknown>,
    readonly shape: Shape,
    private readonly crew: PieceCrew<JoinStep>,
  ) {
    this.totals = new Float64Array(set.patterns.length);
    this.cellsOf = patternCells(set, shape.patternColumns);
    this.writer = new RowWriter(shape, set.patterns.length, this.cellsOf);
  }

  /** Each is valid until the next is asked for. One comes for each piece at least, and may be empty. */
  async *rows(
    pieces: AsyncIterator<Piece>,
    onWarning?: (warning: InputWarning) => void,
  ): AsyncGenerator<Uint8Array> {
    const { progress, totals } = this;
    const [warnerOf, clashes] = [warnersFor(onWarning), new IdClashes()];
    for await (const { file, running, firstRows } of this.send(pieces)) {
      let step = await firstRows;
      for (; !step.done; step = await running()) yield step.value.output as Uint8Array;
      const { documents, bytes, rows, output, end } = step.value as Required<JoinStep>;
      progress.documents += documents;
      progress.bytes += bytes;
      progress.rows += rows;
      progress.workers = this.crew.size;
      for (const pattern of end.patterns) totals[pattern]++;
      clashes.add(end.ids, warnerOf(file));
      yield output;
      heed(end.report, file, warnerOf(file));
    }
    yield* this.unmatchedRows();
  }

  private send(pieces: AsyncIterator<Piece>): AsyncIterable<Sent> {
    const { set, shape, crew } = this;
    const work = (): Work => {
      const needsCells = shape.format && shape.kind.how !== 'semi' && shape.kind.how !== 'anti';
      const cells = JSON.stringify(needsCells ? set.patterns.map((_, index) => this.cellsOf(index)) : []);
      return { job: 'join', shape, cells };
    };
    let documentsBefore = Promise.resolve(0);
    const begin = (piece: Piece, running: Running<JoinStep, number>): Sent => {
      const counted = Promise.all([documentsBefore, running()]);
      documentsBefore = counted.then(([before, step]) => before + step.value.documents);
      const firstRows = counted.then(([before]) => running(before));
      for (const promise of [documentsBefore, firstRows]) promise.catch(() => {});
      return { file: piece.reading.file, running, firstRows };
    };
    const { runner } = set;
    return dispatch(pieces, { crew, runner, local: joinJob(runner, shape, this.writer), work, begin });
  }

  private *unmatchedRows(): Generator<Uint8Array> {
    const { kind, format, group } = this.shape;
    if (kind.how !== 'right' && kind.how !== 'full') return;
    const unmatched = [...this.totals.keys()].filter((pattern) => this.totals[pattern] === 0);
    const out = new ByteBuffer();
    for (const patterns of group && unmatched.length > 0
      ? [unmatched]
      : unmatched.map((pattern) => [pattern])) {
      this.progress.rows++;
      if (format) this.writer.writeUnmatched(out, patterns);
      if (out.isFull) yield out.take();
    }
    yield out.take();
  }
}
