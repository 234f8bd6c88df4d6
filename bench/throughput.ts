import { compile, type PatternSet, type Text } from 'resieve';
import type { Rule } from '../corpus/generate.js';
import { runHyperscan } from './hyperscan.js';
import {
  agree,
  figure,
  geometricMean,
  medianMs,
  megabytesPerSecond,
  printTable,
  timed,
  totalBytes,
} from './measure.js';
import { naiveRe2, naiveRegExp, type Peer, re2Set } from './peers.js';
import type { Workload } from './workloads.js';

/** A slow peer gets every nth document, so that a pass has about this many patterns times bytes. */
const PEER_BUDGET = 6e8;

/** A workload with resieve's answers. Speeds are in MB/s. */
class Trial {
  readonly buffers: Buffer[];
  readonly notes: string[] = [];
  readonly compileMs: number;
  readonly cold: number;
  readonly warm: number;
  private readonly answers: number[][];
  private readonly set: PatternSet<Rule>;

  constructor(
    readonly workload: Workload,
    private readonly seconds: number,
  ) {
    const { name, patterns, documents, backtracking, pairs } = workload;
    this.buffers = documents.map((document) => Buffer.from(document));
    [this.set, this.compileMs] = timed(() => compile(patterns, { backtracking }));
    const pass = (): number[][] => this.buffers.map((bytes) => this.set.match(bytes));
    const [answers, coldMs] = timed(pass);
    this.answers = answers;
    this.cold = megabytesPerSecond(totalBytes(this.buffers), coldMs);
    this.warm = this.speedOf('match', this.buffers);
    agree(`${name}, answers after warming up`, pass(), answers);
    if (pairs !== undefined) agree(`${name}, pairs`, this.pairs(), pairs);
  }

  pairs(without: readonly number[] = []): number {
    return this.answers.flat().filter((pattern) => !without.includes(pattern)).length;
  }

  speedOf(method: 'match' | 'findAll', texts: readonly Text[]): number {
    const pass = (): void => {
      for (const text of texts) this.set[method](text);
    };
    return megabytesPerSecond(totalBytes(this.buffers), medianMs(pass, this.seconds));
  }

  engineCallsPerMatch(): number | undefined {
    const { analysis } = this.set.explain(this.buffers);
    return analysis?.matches ? analysis.engineCalls / analysis.matches : undefined;
  }

  /** The `oracle` must give resieve's answers. Another peer may refuse, or differ in its dialect. */
  peerSpeed(name: string, make: (patterns: readonly Rule[]) => Peer, oracle: boolean): number | undefined {
    const { patterns, documents } = this.workload;
    const every = Math.ceil((patterns.length * totalBytes(this.buffers)) / PEER_BUDGET);
    const sample = documents.flatMap((_, i) => (i % every === every >> 1 ? [i] : []));
    try {
      const peer = make(patterns);
      const pass = (): number[][] => sample.map((i) => peer(this.buffers[i], documents[i]));
      const expected = sample.map((i) => this.answers[i]);
      agree(`${name} on ${this.workload.name}`, pass(), expected);
      return megabytesPerSecond(totalBytes(sample.map((i) => this.buffers[i])), medianMs(pass, 0));
    } catch (error) {
      if (oracle || !(error instanceof Error)) throw error;
      this.notes.push(`${name} has no figure: ${error.message.slice(-90)}`);
      return undefined;
    }
  }

  hyperscan(): { speed: number; compileMs: number } | undefined {
    const result = runHyperscan(this.workload.patterns, this.buffers, this.seconds);
    if (result instanceof Error) {
      this.notes.push(`Hyperscan has no figure: ${result.message}`);
      return undefined;
    }
    const { refused, pairs, passMs, compileMs } = result;
    if (refused.length > 0)
      this.notes.push(`Hyperscan refuses ${refused.length} patterns: ${refused.slice(0, 10)}`);
    if (pairs !== this.pairs(refused))
      this.notes.push(`Hyperscan finds ${pairs} pairs, not ${this.pairs(refused)}`);
    return { speed: megabytesPerSecond(totalBytes(this.buffers), passMs), compileMs };
  }
}

function ratio(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? undefined : a / b;
}

/** resieve beside its peers, on one thread. */
export function throughput(workloads: readonly Workload[], seconds: number): void {
  const speeds: Record<string, string>[] = [];
  const details: Record<string, string>[] = [];
  const notes: string[] = [];
  const gains: { speed: number; compile: number }[] = [];
  for (const workload of workloads) {
    const trial = new Trial(workload, seconds);
    const onRe2 = !workload.backtracking;
    const hyperscan = onRe2 ? trial.hyperscan() : undefined;
    const re2 = onRe2 ? trial.peerSpeed('naive RE2', naiveRe2, true) : undefined;
    const regExp = trial.peerSpeed('naive RegExp', naiveRegExp, !onRe2);
    const strings = trial.speedOf('match', workload.documents);
    speeds.push({
      workload: workload.name,
      pairs: trial.pairs().toLocaleString('en-US'),
      resieve: figure(trial.warm),
      Hyperscan: figure(hyperscan?.speed),
      'RE2.Set': figure(onRe2 ? trial.peerSpeed('RE2.Set', re2Set, false) : undefined),
      'naive RE2': figure(re2),
      'naive RegExp': figure(regExp),
      'vs Hyperscan': figure(ratio(trial.warm, hyperscan?.speed), 'x'),
      'vs naive': figure(ratio(trial.warm, re2 ?? regExp), 'x'),
    });
    details.push({
      workload: workload.name,
      compile: figure(trial.compileMs, ' ms'),
      'Hyperscan compile': figure(hyperscan?.compileMs, ' ms'),
      'first pass': figure(trial.cold, ' MB/s'),
      'on strings': figure(strings, ' MB/s'),
      'engine calls per match': figure(trial.engineCallsPerMatch()),
      'findAll time, bytes': figure(trial.warm / trial.speedOf('findAll', trial.buffers), 'x'),
      'findAll time, strings': figure(strings / trial.speedOf('findAll', workload.documents), 'x'),
    });
    notes.push(...trial.notes.map((note) => `- ${workload.name}: ${note}`));
    if (hyperscan)
      gains.push({ speed: trial.warm / hyperscan.speed, compile: hyperscan.compileMs / trial.compileMs });
  }
  printTable('Throughput in MB/s: the median warm pass, on one thread', speeds);
  printTable('resieve in detail; findAll is against match', details);
  if (gains.length > 0) {
    const [speed, compiling] = (['speed', 'compile'] as const).map((key) =>
      geometricMean(gains.map((g) => g[key])),
    );
    console.log(
      `\nGeometric mean against Hyperscan: ${figure(speed, 'x')} throughput, ${figure(compiling, 'x')} compile speed`,
    );
  }
  if (notes.length > 0) console.log(`\n${notes.join('\n')}`);
}
