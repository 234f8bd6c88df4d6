// Runs deferred leaves on one document, as its rules come to depend on them.
import type { Detail } from '../../common/types.js';
import { SWEEP_BYTE } from '../../plan/costs.js';
import type { Tally } from '../../sieve/tally.js';
import { batchOf } from '../../text/batch.js';
import { bytesAt, type FieldBatch, firstTextOf } from '../../text/field-batch.js';
import type { AnswerLists, Question } from '../../verify/answers.js';
import { QUESTIONS, question } from '../methods.js';
import type { Bands } from './bands.js';
import type { Finds } from './finds.js';
import type { LeafRunner, LeafRunners } from './leaf-runners.js';

/** In the units of plan/costs: judging a rule that asks for a leaf, and starting a runner on a single text. */
const ASKING = 200;
const LONE_RUN = 3000;

export interface Current {
  readonly batch: FieldBatch;
  readonly document: number;
  readonly epoch: number;
  readonly tallyFor: ((leafRunner: LeafRunner) => Tally) | undefined;
}

export class DeferredRuns {
  /** Matches are wanted only of a rule that holds, so each leaf has a runner of its own for those. */
  private readonly alone = new Map<number, LeafRunner>();

  constructor(
    private readonly bands: Bands,
    private readonly leafRunners: LeafRunners,
  ) {}

  matches(leaf: number, current: Current): boolean {
    const band = this.bands.of(leaf);
    band.spent += ASKING;
    if (band.epoch !== current.epoch) {
      this.bands.used.add(band);
      band.epoch = current.epoch;
      if (band.matched.size > 0) band.matched.clear();
      band.spent += this.run(band.leafRunner, QUESTIONS.all, current, ({ patterns }) => {
        for (let pair = 0; pair < patterns.length; pair++)
          band.matched.add(band.leaves[patterns.values[pair]]);
      });
    }
    return band.matched.has(leaf);
  }

  find(leaf: number, detail: Detail, current: Current, finds: Finds): void {
    const leafRunner = this.alone.get(leaf) ?? this.leafRunners.make(Int32Array.of(leaf));
    this.alone.set(leaf, leafRunner);
    this.run(leafRunner, question('all', detail), current, (answers, column, position) => {
      if (answers.patterns.length > 0)
        finds.add(leaf, { column, position, answers: answers.copy(), pair: 0 });
    });
  }

  /** On each text that its leaves read. Returns the cost. */
  private run(
    leafRunner: LeafRunner,
    asked: Question,
    { batch: { columns }, document, tallyFor }: Current,
    take: (answers: AnswerLists, column: number, position: number) => void,
  ): number {
    let cost = 0;
    for (let column = 0; column < columns.length; column++) {
      const own = columns[column];
      if (!this.leafRunners.reads(leafRunner.leaves[0], own.column)) continue;
      for (
        let at = firstTextOf(own, document);
        at < own.batch.count && own.owners.values[at] === document;
        at++
      ) {
        const text = bytesAt(own, at);
        take(leafRunner.runner.answer(batchOf(text), asked, tallyFor?.(leafRunner)), column, at);
        cost += LONE_RUN + SWEEP_BYTE * text.length;
      }
    }
    return cost;
  }
}
