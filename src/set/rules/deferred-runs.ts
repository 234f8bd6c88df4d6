// Runs deferred leaves on one document, as its rules come to depend on them, and says which had better be scanned for.
import type { Detail } from '../../common/types.js';
import type { Catalog } from '../../patterns/catalog.js';
import { canSweep } from '../../plan/choose/unfiltered.js';
import { SWEEP_BYTE, SWEEP_CALL } from '../../plan/costs.js';
import type { Tally } from '../../sieve/tally.js';
import { batchOf, sizeOf } from '../../text/batch.js';
import { bytesAt, type FieldBatch, firstTextOf } from '../../text/field-batch.js';
import type { AnswerLists, Question } from '../../verify/answers.js';
import { QUESTIONS, question } from '../methods.js';
import type { Finds } from './finds.js';
import type { LeafRunner, LeafRunners } from './leaf-runners.js';

/** The sweep runs so many patterns for the price of one. */
const BAND_LEAVES = 64;

/** In the units of plan/costs: judging a rule that asks for a leaf, and starting a runner on a single text. */
const ASKING = 200;
const LONE_RUN = 3000;

/** A band is scanned for once that would have saved so much, which a short burst of documents does not reach. */
const LEAST_SAVING = 20e6;

/** Leaves of one field that are run together, since a document that needs one often needs many. */
interface Band {
  readonly leaves: number[];
  readonly isSwept: boolean;
  leafRunner?: LeafRunner;
  /** All that running it on demand has cost. */
  spent: number;
  /** The latest document that it was run on, and the leaves that matched there. */
  epoch: number;
  readonly matched: Set<number>;
}

export interface Current {
  readonly batch: FieldBatch;
  readonly document: number;
  readonly epoch: number;
  readonly tallyFor: ((leafRunner: LeafRunner) => Tally) | undefined;
}

export class DeferredRuns {
  private bands: Map<number, Band> | undefined;
  /** The swept ones that have been run in this batch. */
  private readonly used = new Set<Band>();
  /** By field: what scanning for one band would have cost, since any was first needed. */
  private readonly scanCosts = new Map<number, number>();
  /** Matches are wanted only of a rule that holds, so each leaf has a runner of its own for those. */
  private readonly alone = new Map<number, LeafRunner>();

  constructor(
    private readonly catalog: Catalog,
    private readonly deferred: Uint8Array,
    private readonly leafFields: Int32Array,
    private readonly leafRunners: LeafRunners,
  ) {}

  matches(leaf: number, current: Current): boolean {
    this.bands ??= this.makeBands();
    const band = this.bands.get(leaf) as Band;
    band.spent += ASKING;
    if (band.epoch !== current.epoch) {
      if (band.isSwept) this.used.add(band);
      band.leafRunner ??= this.leafRunners.make(Int32Array.from(band.leaves));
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

  /** After each batch: the runners of the bands that have come to cost more than scanning all texts for them would have. */
  takeDear({ columns }: FieldBatch, patience: number): LeafRunner[] {
    const { scanCosts, used } = this;
    if (!this.bands) return [];
    for (const { column, batch } of columns)
      for (const field of this.leafRunners.fieldsOf(column))
        scanCosts.set(
          field,
          (scanCosts.get(field) ?? 0) + SWEEP_CALL * batch.count + SWEEP_BYTE * sizeOf(batch),
        );
    if (used.size === 0) return [];
    const dear = [...used].filter(
      ({ spent, leaves }) =>
        spent > (scanCosts.get(this.leafFields[leaves[0]]) ?? 0) + patience * LEAST_SAVING,
    );
    used.clear();
    return dear.map(({ leafRunner }) => leafRunner as LeafRunner);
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

  /** By leaf. One that needs an engine has a band of its own, and so never runs for another's sake. */
  private makeBands(): Map<number, Band> {
    const [bands, openByField] = [new Map<number, Band>(), new Map<number, Band>()];
    for (let leaf = this.deferred.indexOf(1); leaf >= 0; leaf = this.deferred.indexOf(1, leaf + 1)) {
      const isSwept = canSweep(this.catalog.parsed(this.leafRunners.patterns[leaf]));
      const open = isSwept ? openByField.get(this.leafFields[leaf]) : undefined;
      const band: Band =
        open && open.leaves.length < BAND_LEAVES
          ? open
          : { leaves: [], isSwept, spent: 0, epoch: 0, matched: new Set<number>() };
      band.leaves.push(leaf);
      bands.set(leaf, band);
      if (isSwept) openByField.set(this.leafFields[leaf], band);
    }
    return bands;
  }
}
