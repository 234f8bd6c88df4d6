// The runners of a set's leaves: one for each field that is scanned.
import { IntList, NONE } from '../../common/int-list.js';
import type { Catalog } from '../../patterns/catalog.js';
import { subsetOf } from '../../patterns/subset.js';
import type { SetPlan } from '../../plan/plan.js';
import type { Tuning } from '../../plan/tuning.js';
import type { Rules } from '../../rules/code.js';
import { type Sample, Sampler } from '../../sample/sampler.js';
import type { Column, FieldBatch } from '../../text/field-batch.js';
import { unaccented } from '../../text/unaccented.js';
import { Runner } from '../runner.js';

export interface LeafRunner {
  readonly runner: Runner;
  /** By the runner's index. */
  readonly leaves: Int32Array;
}

/** The plan for one way to read a field. It is flat, as a plan is. */
export interface FieldPlan {
  readonly column: Column;
  readonly plan: SetPlan;
  readonly learned: boolean;
}

export class LeafRunners {
  /** By leaf: its distinct pattern in the catalog. */
  readonly patterns: Int32Array;
  /** For the first plans, by the name of a field. Any that is a text goes by `text`. */
  private readonly samplers = new Map<string, Sampler>();
  private readonly byColumn = new Map<number, LeafRunner & { readonly column: Column }>();
  private readonly fieldNumbers: ReadonlyMap<string, number>;
  /** By field plus one: the leaves that are scanned for. */
  private readonly scanned: readonly IntList[];

  /** The catalog's indices are the leaves. */
  constructor(
    private readonly rules: Rules,
    private readonly catalog: Catalog,
    deferred: Uint8Array,
    private readonly tuning: Tuning,
  ) {
    const { firstIndices, nextIndices } = catalog.data;
    this.patterns = new Int32Array(deferred.length);
    for (let pattern = 0; pattern < catalog.size; pattern++)
      for (let leaf = firstIndices[pattern]; leaf !== NONE; leaf = nextIndices[leaf])
        this.patterns[leaf] = pattern;
    this.fieldNumbers = new Map(rules.fields.map((name, field) => [name, field]));
    this.scanned = Array.from({ length: rules.fields.length + 1 }, () => new IntList());
    for (let leaf = 0; leaf < deferred.length; leaf++)
      if (!deferred[leaf]) this.scanned[rules.leafFields[leaf] - NONE].push(leaf);
  }

  get plans(): FieldPlan[] {
    return Array.from(this.byColumn.values(), ({ column, runner: { plan, learned } }) => ({
      column,
      plan,
      learned,
    }));
  }

  use(plans: readonly FieldPlan[]): void {
    for (const { column, plan, learned } of plans) {
      const runner = this.forColumn(column)?.runner;
      runner?.use(plan);
      if (learned) runner?.trustPlan();
    }
  }

  /** Takes typical documents, before any runner is made. */
  learnFrom({ columns }: FieldBatch): void {
    for (const { column, batch } of columns.filter((own) => own.batch.count > 0)) {
      const name = column.isText ? 'text' : column.name;
      const sampler = this.samplers.get(name) ?? new Sampler(this.catalog.size);
      this.samplers.set(name, sampler);
      sampler.add(this.catalog.data.reading.ignoreAccents ? unaccented.of(batch) : batch);
    }
    unaccented.release();
  }

  reads(leaf: number, { name, isText, isNamed }: Column): boolean {
    const field = this.rules.leafFields[leaf];
    return field === NONE ? isText : isNamed && this.rules.fields[field] === name;
  }

  /** Those of the leaves that read it. */
  fieldsOf({ name, isText, isNamed }: Column): number[] {
    return [...(isText ? [NONE] : []), ...(isNamed ? [this.fieldNumbers.get(name) as number] : [])];
  }

  /** It has the leaves that name the column, and for a text those without a field. Undefined if all are deferred. */
  forColumn(column: Column): LeafRunner | undefined {
    const field = column.isNamed ? (this.fieldNumbers.get(column.name) as number) : NONE;
    const key = 2 * field + Number(column.isText);
    const known = this.byColumn.get(key);
    if (known) return known;
    const lists = this.fieldsOf(column).map((own) => this.scanned[own - NONE].copy());
    const leaves = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
    if (leaves.length === 0) return undefined;
    leaves.set(lists[0]);
    if (lists[1]) leaves.set(lists[1], lists[0].length);
    const sample = this.samplers.get(column.isText ? 'text' : column.name)?.sample;
    const made = { ...this.make(leaves, sample), column };
    this.byColumn.set(key, made);
    return made;
  }

  make(leaves: Int32Array, sample?: Sample): LeafRunner {
    const own = subsetOf(
      this.catalog,
      leaves.map((leaf) => this.patterns[leaf]),
    );
    return { runner: new Runner(own, this.tuning, sample), leaves };
  }
}
