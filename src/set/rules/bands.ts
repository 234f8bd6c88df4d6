// Gathers deferred leaves into bands, and says which of those had better scan every text for a while.
import type { Catalog } from '../../patterns/catalog.js';
import { canSweep } from '../../plan/choose/unfiltered.js';
import { SWEEP_BYTE, SWEEP_CALL } from '../../plan/costs.js';
import type { Docket } from '../../rules/docket.js';
import { sizeOf } from '../../text/batch.js';
import type { Column, FieldBatch } from '../../text/field-batch.js';
import type { LeafRunner, LeafRunners } from './leaf-runners.js';

/** The sweep runs so many patterns for the price of one. */
const BAND_LEAVES = 64;

/** In the units of plan/costs: what scanning must have saved before a band begins it. A short burst of documents does not reach that. */
const LEAST_SAVING = 20e6;

/** It then scans for so many times that cost, and each later time for as many times longer, up to a limit. */
const BACKOFF = 4;
const MAX_STINT = 64 * LEAST_SAVING;

/** Leaves of one field that are run together, since a document that needs one often needs many. */
export class Band {
  readonly leaves: number[] = [];
  /** The latest document that it was run on, and the leaves that matched there. */
  epoch = 0;
  readonly matched = new Set<number>();
  /** What running it on demand has cost, since its field's cost was `mark`. */
  spent = 0;
  mark = 0;
  /** How much its latest time of scanning may cost. */
  stint = LEAST_SAVING;
  private made: LeafRunner | undefined;

  constructor(
    readonly field: number,
    readonly isSwept: boolean,
    private readonly leafRunners: LeafRunners,
  ) {}

  get leafRunner(): LeafRunner {
    this.made ??= this.leafRunners.make(Int32Array.from(this.leaves));
    return this.made;
  }
}

export class Bands {
  /** Those that have been run on demand in this batch. */
  readonly used = new Set<Band>();
  private readonly scanning = new Set<Band>();
  private byLeaf: Map<number, Band> | undefined;
  /** By field: what scanning its texts for one band would have cost, since any was first needed. */
  private readonly costs = new Map<number, number>();

  /** `patience` is as in plan/tuning. */
  constructor(
    private readonly catalog: Catalog,
    private readonly deferred: Uint8Array,
    private readonly leafFields: Int32Array,
    private readonly leafRunners: LeafRunners,
    private readonly patience: number,
  ) {}

  of(leaf: number): Band {
    this.byLeaf ??= this.make();
    return this.byLeaf.get(leaf) as Band;
  }

  /** The runners of those that scan it for now. */
  scannersOf(column: Column): LeafRunner[] {
    const scanners: LeafRunner[] = [];
    for (const { leaves, leafRunner } of this.scanning)
      if (this.leafRunners.reads(leaves[0], column)) scanners.push(leafRunner);
    return scanners;
  }

  /** After each batch. While a band scans, nothing shows whether it is still needed, so in time it stops and must prove that anew. */
  review({ columns }: FieldBatch, docket: Docket): void {
    const { costs, used, scanning, patience } = this;
    if (!this.byLeaf) return;
    for (const { column, batch } of columns) {
      const cost = SWEEP_CALL * batch.count + SWEEP_BYTE * sizeOf(batch);
      for (const field of this.leafRunners.fieldsOf(column)) costs.set(field, (costs.get(field) ?? 0) + cost);
    }
    for (const band of scanning) {
      if (this.costSince(band) <= patience * band.stint) continue;
      this.startOver(band);
      scanning.delete(band);
      docket.defer(band.leaves);
    }
    for (const band of used) {
      if (!band.isSwept || band.spent <= this.costSince(band) + patience * LEAST_SAVING) continue;
      this.startOver(band);
      band.stint = Math.min(MAX_STINT, BACKOFF * band.stint);
      scanning.add(band);
      docket.undefer(band.leaves);
    }
    if (used.size > 0) used.clear();
  }

  private costSince({ field, mark }: Band): number {
    return (this.costs.get(field) ?? 0) - mark;
  }

  private startOver(band: Band): void {
    band.mark += this.costSince(band);
    band.spent = 0;
  }

  /** A leaf that needs an engine has a band of its own, and so never runs for another's sake. */
  private make(): Map<number, Band> {
    const [bands, openByField] = [new Map<number, Band>(), new Map<number, Band>()];
    for (let leaf = this.deferred.indexOf(1); leaf >= 0; leaf = this.deferred.indexOf(1, leaf + 1)) {
      const field = this.leafFields[leaf];
      const isSwept = canSweep(this.catalog.parsed(this.leafRunners.patterns[leaf]));
      const open = isSwept ? openByField.get(field) : undefined;
      const band =
        open && open.leaves.length < BAND_LEAVES ? open : new Band(field, isSwept, this.leafRunners);
      band.leaves.push(leaf);
      bands.set(leaf, band);
      if (isSwept) openByField.set(field, band);
    }
    return bands;
  }
}
