// Runs a set on one batch after another, and plans again when that pays, a little before each part of one.
import { NONE } from '../common/int-list.js';
import { advance, finish, type Steps } from '../common/steps.js';
import { Engines } from '../engine/engines.js';
import type { Catalog } from '../patterns/catalog.js';
import { planningCost, SWEEP_BYTE } from '../plan/costs.js';
import type { SetPlan } from '../plan/plan.js';
import { makePlan } from '../plan/planner.js';
import { Replanner } from '../plan/replanner.js';
import type { Tuning } from '../plan/tuning.js';
import { Cuts } from '../probe/cuts.js';
import { Tracer } from '../probe/tracer.js';
import { NO_SAMPLE, type Sample, Sampler } from '../sample/sampler.js';
import { Sieve, type Tools } from '../sieve/sieve.js';
import type { Tally } from '../sieve/tally.js';
import type { Verifier } from '../sieve/verifier.js';
import { type Batch, partEnd, withinReach } from '../text/batch.js';
import { Subject } from '../text/subject.js';
import { unaccented } from '../text/unaccented.js';
import { type AnswerLists, answers, type Question, SpanRecord } from '../verify/answers.js';
import { WhereMatches } from '../verify/where.js';
import { WhichPatterns } from '../verify/which.js';

/** What a plan that is under way gets before each part of a batch: this long, and so many times what the last part has wasted. */
const SLICE_MS = 1;
const SLICES_PER_WASTE = 4;

/** A batch is run in parts, between which its plan may change. They grow up to this size. */
const MAX_PART_BYTES = 1 << 22;

/** A smaller batch says too little of a job's text. */
const MIN_BYTES_TO_LEARN = 1 << 16;

/** A plan with all that runs it. Replanning replaces it whole, between two documents. */
interface InUse {
  readonly tools: Tools;
  readonly sieve: Sieve;
  readonly which: WhichPatterns;
  where?: WhereMatches;
  readonly planningCost: number;
}

export class Runner {
  replans = 0;
  /** Whether the plan comes from the text that is being matched. */
  learned = false;
  readonly engines: Engines;
  readonly tracer: Tracer;
  private inUse: InUse | undefined;
  private nextPlan: Steps<SetPlan> | undefined;
  /** What a better plan might have saved in the last part, in the units of plan/costs. */
  private waste = 0;
  private readonly subject = new Subject();
  private readonly replanner: Replanner;

  /** It has no plan yet. Unless it is given one, it makes that from `sample` when it first needs it. */
  constructor(
    readonly catalog: Catalog,
    readonly tuning: Tuning,
    private sample: Sample = NO_SAMPLE,
  ) {
    this.engines = new Engines(catalog.parsed);
    this.tracer = new Tracer(catalog, this.subject);
    this.replanner = new Replanner(tuning.patience, catalog.size, tuning.sweepPrice);
  }

  get plan(): SetPlan {
    return this.ready().tools.plan;
  }

  get hasPlan(): boolean {
    return this.inUse !== undefined;
  }

  get sieve(): Sieve {
    return this.ready().sieve;
  }

  *makeFirstPlan(): Steps<void> {
    this.use(yield* makePlan(this.catalog, this.sample, this.tuning));
  }

  use(plan: SetPlan): void {
    const { catalog, tuning, subject, engines, tracer } = this;
    const tools = {
      catalog,
      tuning,
      subject,
      engines,
      tracer,
      plan,
      cuts: new Cuts(plan.cuts, catalog, subject),
    };
    this.inUse = {
      tools,
      sieve: new Sieve(tools),
      which: new WhichPatterns(tools),
      where: undefined,
      planningCost: planningCost(plan.letters.outputs.length, catalog.treeUnits),
    };
    this.replanner.forgetStrain();
    this.sample = NO_SAMPLE;
  }

  /** The plan was made from the text that is about to come, and so may last long. */
  trustPlan(): void {
    this.learned = true;
    this.replanner.restart();
  }

  /** Makes the first plan from the first batch of a job. With `again`, it also replaces one that is a mere guess. */
  planFrom(batch: Batch, again = false): void {
    const plan = this.inUse?.tools.plan;
    if (plan && !(again && plan.adaptable && !plan.sampled)) return;
    const size = batch.count === 0 ? 0 : batch.ends[batch.count - 1] - batch.starts[0];
    if (this.sample.bytes.length > 0 || size < MIN_BYTES_TO_LEARN) return;
    const sampler = new Sampler(this.catalog.size);
    sampler.add(this.read(batch));
    this.sample = sampler.sample;
    this.nextPlan = undefined;
    finish(this.makeFirstPlan());
    this.trustPlan();
  }

  /** The result is valid until the next call, of any set. */
  answer(given: Batch, question: Question, tally?: Tally): AnswerLists {
    const batch = this.read(given);
    answers.clear();
    for (
      let first = 0, size = this.tuning.firstPart;
      first < batch.count;
      size = Math.min(MAX_PART_BYTES, 2 * size)
    ) {
      // Planning comes before a part and not after one, so that a job's last part never pays for it.
      if (this.nextPlan || this.replanner.due) this.replan();
      first = this.answerPart(batch, first, size, question, tally);
    }
    if (batch !== given && answers.spans.length > 0) this.restoreAccents(given, batch);
    this.subject.release();
    if (batch !== given) unaccented.release();
    return answers.handOver();
  }

  /** Takes the documents from `first` on, up to about `size` bytes. Returns the next one. */
  private answerPart(
    batch: Batch,
    first: number,
    size: number,
    question: Question,
    tally: Tally | undefined,
  ): number {
    const inUse = this.ready();
    const { plan } = inUse.tools;
    const end = batch.count === 1 ? 1 : inUse.sieve.likesEnd(batch, first, partEnd(batch, first, size));
    const bytes = Math.max(0, batch.ends[end - 1] - batch.starts[first]);
    this.waste = inUse.sieve.run(
      withinReach(batch, first, end),
      first,
      end,
      this.verifierFor(inUse, question, tally),
      tally,
    );
    if (plan.spared > 0) {
      // Some patterns were left unfiltered on an estimate, which real frequencies may overturn.
      this.waste += SWEEP_BYTE * bytes;
      this.replanner.observeSweep(inUse.sieve.costs.strain - plan.spared * bytes);
    }
    if (plan.adaptable && !this.nextPlan)
      this.replanner.observe(batch, bytes, this.waste, inUse.planningCost);
    return end;
  }

  private verifierFor(inUse: InUse, question: Question, tally: Tally | undefined): Verifier {
    const { pick, detail } = question;
    if (detail === undefined && pick !== 'longest' && pick !== 'order') return inUse.which.asked(pick, tally);
    inUse.where ??= new WhereMatches(inUse.tools);
    const where = inUse.where.asked(question);
    return pick === 'first' ? inUse.which.asked(pick, tally, where.collectLowest) : where;
  }

  private read(batch: Batch): Batch {
    return this.catalog.data.reading.ignoreAccents ? unaccented.of(batch) : batch;
  }

  private ready(): InUse {
    if (!this.inUse) finish(this.makeFirstPlan());
    return this.inUse as InUse;
  }

  private replan(): void {
    this.nextPlan ??= makePlan(this.catalog, this.replanner.restart(), {
      ...this.tuning,
      sweepPrice: this.replanner.sweepPrice,
    });
    const made = advance(this.nextPlan, SLICE_MS + (SLICES_PER_WASTE * this.waste) / 1e6);
    if (!made) return;
    this.nextPlan = undefined;
    this.use(made.value);
    this.replans++;
    this.learned = true;
  }

  /** Turns the offsets that were found in the `plain` batch into those of the `given` one. */
  private restoreAccents(given: Batch, plain: Batch): void {
    const { documents, pairEnds, firstSpans, spans } = answers;
    const { values } = spans;
    for (let i = documents.length - 1, end = spans.length; i >= 0 && end > 0; i--) {
      const document = documents.values[i];
      // Identical patterns share their spans, so a document's first pair has its first span.
      const first = firstSpans.values[i === 0 ? 0 : pairEnds.values[i - 1]];
      for (let record = first; record < end; record += SpanRecord.Spans + values[record]) {
        for (let at = record + SpanRecord.Spans, left = values[record]; left > 0; at++, left--) {
          if (values[at] === NONE) continue;
          const original = unaccented.original(plain.starts[document] + values[at]);
          values[at] = Math.min(original, given.ends[document]) - given.starts[document];
        }
      }
      end = first;
    }
  }
}
