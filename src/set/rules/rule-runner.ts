// Runs a set with rules on one batch after another: it scans each field for its leaves, and then judges each document.
import { NONE } from '../../common/int-list.js';
import type { Steps } from '../../common/steps.js';
import type { Detail } from '../../common/types.js';
import type { Catalog } from '../../patterns/catalog.js';
import type { Tuning } from '../../plan/tuning.js';
import { type Rules, Term } from '../../rules/code.js';
import { Docket } from '../../rules/docket.js';
import { Truth } from '../../rules/judge.js';
import type { Tally } from '../../sieve/tally.js';
import type { Column, FieldBatch } from '../../text/field-batch.js';
import { AnswerLists, type Answers, type Question } from '../../verify/answers.js';
import type { Runner } from '../runner.js';
import { Bands } from './bands.js';
import { type Current, DeferredRuns } from './deferred-runs.js';
import { Finds } from './finds.js';
import { type LeafRunner, LeafRunners } from './leaf-runners.js';
import { outerFields } from './outer-fields.js';

/** One column's answers, and how many of their texts have been taken. */
interface Scan {
  readonly column: number;
  readonly owners: Int32Array;
  readonly leaves: Int32Array;
  readonly answers: Answers;
  readonly hasDetails: boolean;
  next: number;
}

/** How `explain` looks on. */
export interface Watcher {
  tallyFor?(leafRunner: LeafRunner): Tally;
  /** The judge and the finds are still those of the document. */
  afterDocument?(): void;
}

const NO_BATCH: FieldBatch = { count: 0, columns: [] };

export class RuleRunner {
  readonly leafRunners: LeafRunners;
  readonly docket: Docket;
  readonly bands: Bands;
  private readonly finds: Finds;
  private readonly deferredRuns: DeferredRuns;
  private readonly answers = new AnswerLists();
  private outerFields: ReadonlySet<string> | undefined;
  /** Of the batch under way. */
  private batch = NO_BATCH;
  private document = 0;
  private asked: Question = { pick: 'all', detail: undefined };
  private watcher: Watcher | undefined;

  /** The catalog's indices are the leaves, and `deferred` says by leaf which are left out of the first scans. */
  constructor(
    readonly rules: Rules,
    readonly catalog: Catalog,
    readonly deferred: Uint8Array,
    readonly tuning: Tuning,
  ) {
    this.leafRunners = new LeafRunners(rules, catalog, deferred, tuning);
    this.bands = new Bands(catalog, deferred, rules.leafFields, this.leafRunners, tuning.patience);
    this.deferredRuns = new DeferredRuns(this.bands, this.leafRunners);
    const run = (leaf: number): boolean => this.deferredRuns.matches(leaf, this.current);
    this.docket = new Docket(rules, catalog, deferred, run, tuning.patience);
    this.finds = new Finds(this.leafRunners.patterns);
  }

  /**
   * What it reads of documents whose texts are in these fields, in the order of its matches: the texts, and then the
   * other fields by their names. A text that is in no field is undefined, and gets a name that no leaf has.
   */
  columnsFor(texts: readonly (string | undefined)[]): Column[] {
    const { fields, leafFields } = this.rules;
    const isText = leafFields.includes(NONE);
    let unnamed = 'text';
    while (fields.includes(unnamed)) unnamed = `(${unnamed})`;
    const first = [...new Set(texts)]
      .map((name) => ({
        name: name ?? unnamed,
        isText,
        isNamed: name !== undefined && fields.includes(name),
      }))
      .filter(({ isNamed }) => isText || isNamed);
    const others = fields.filter((name) => !texts.includes(name)).sort();
    this.outerFields ??= outerFields(this.rules, this.leafRunners.patterns);
    const outer = this.outerFields;
    return [
      ...first,
      ...others.map((name) => ({ name, isText: false, isNamed: true, mayHoldObject: outer.has(name) })),
    ];
  }

  *makeFirstPlan(texts: readonly (string | undefined)[] = ['text']): Steps<void> {
    yield* this.docket.chooseFirst();
    for (const column of this.columnsFor(texts)) {
      const runner = this.leafRunners.forColumn(column)?.runner;
      if (runner && !runner.hasPlan) yield* runner.makeFirstPlan();
      yield;
    }
  }

  /** A runner for just the set's plain patterns, and by its index that of each. */
  patternsAlone(): { runner: Runner; indices: Int32Array } {
    const { code, roots, isPattern } = this.rules;
    const indices = Int32Array.from(roots.keys()).filter(
      (i) => isPattern[i] && !(code[roots[i]] & Term.Junction),
    );
    return {
      runner: this.leafRunners.make(indices.map((i) => code[roots[i]] >> Term.Shift)).runner,
      indices,
    };
  }

  /** As `Runner` does, for each column. */
  planFrom({ columns }: FieldBatch, again = false): void {
    for (const { column, batch } of columns)
      this.leafRunners.forColumn(column)?.runner.planFrom(batch, again);
  }

  /**
   * Its `documents` are those of the batch, and its `patterns` the rules that hold. With a detail, see `Finds.addPair`.
   * The result is valid until the next call.
   */
  answer(batch: FieldBatch, { pick, detail }: Question, watcher?: Watcher): AnswerLists {
    const { docket, answers, finds } = this;
    this.batch = batch;
    this.asked = { pick: pick === 'candidates' ? pick : 'all', detail };
    this.watcher = watcher;
    docket.review();
    docket.judge.noted = pick === 'candidates' ? Truth.Maybe : Truth.Yes;
    answers.clear();
    try {
      const scans = this.scan();
      for (let document = 0; document < batch.count; document++) {
        this.document = document;
        docket.judge.nextDocument();
        if (detail) finds.clear();
        for (const scan of scans) this.noteLeaves(scan);
        const first = answers.patterns.length;
        docket.decide(pick, answers.patterns);
        for (let pair = first; detail && pair < answers.patterns.length; pair++) {
          const root = this.rules.roots[answers.patterns.values[pair]];
          this.addDetails(docket.judge.addShown(root, new Set()), detail, answers);
        }
        answers.endDocument(document);
        watcher?.afterDocument?.();
      }
    } finally {
      this.batch = NO_BATCH;
      this.watcher = undefined;
      if (detail) finds.clear();
    }
    this.bands.review(batch, docket);
    return answers.handOver();
  }

  /** Adds the count and the spans of the current document's pair with these `leaves`, which match. */
  addDetails(leaves: ReadonlySet<number>, detail: Detail, out: AnswerLists): void {
    const { finds } = this;
    for (const leaf of leaves)
      if (!finds.has(leaf)) this.deferredRuns.find(leaf, detail, this.current, finds);
    finds.addPair(leaves, detail, out);
  }

  private scan(): Scan[] {
    const scans: Scan[] = [];
    const { asked } = this;
    for (const [column, own] of this.batch.columns.entries()) {
      if (own.batch.count === 0) continue;
      const first = this.leafRunners.forColumn(own.column);
      if (first) this.scanWith(first, column, asked, scans);
      // A band's leaves match often, so their details are found only for the rules that hold.
      for (const band of this.bands.scannersOf(own.column))
        this.scanWith(band, column, { pick: asked.pick, detail: undefined }, scans);
    }
    return scans;
  }

  private scanWith(leafRunner: LeafRunner, column: number, asked: Question, scans: Scan[]): void {
    const { batch, owners } = this.batch.columns[column];
    const answers = leafRunner.runner.answer(batch, asked, this.watcher?.tallyFor?.(leafRunner)).copy();
    const hasDetails = asked.detail !== undefined;
    if (answers.documents.length > 0)
      scans.push({ column, owners: owners.values, leaves: leafRunner.leaves, answers, hasDetails, next: 0 });
  }

  private noteLeaves(scan: Scan): void {
    const { owners, leaves, answers } = scan;
    const { documents: texts, pairEnds, patterns } = answers;
    for (; scan.next < texts.length && owners[texts[scan.next]] === this.document; scan.next++) {
      const { next } = scan;
      for (let pair = next === 0 ? 0 : pairEnds[next - 1]; pair < pairEnds[next]; pair++) {
        const leaf = leaves[patterns[pair]];
        this.docket.note(leaf);
        if (scan.hasDetails)
          this.finds.add(leaf, { column: scan.column, position: texts[next], answers, pair });
      }
    }
  }

  private get current(): Current {
    const { batch, document, docket, watcher } = this;
    return { batch, document, epoch: docket.judge.epoch, tallyFor: watcher?.tallyFor };
  }
}
