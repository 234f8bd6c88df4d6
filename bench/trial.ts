import { compile, type PatternSet, type Text } from 'resieve';
import type { Rule } from '../corpus/generate.js';
import { runHyperscan } from './hyperscan.js';
import { agree, Disagreement, medianMs, megabytesPerSecond, timed, totalBytes } from './measure.js';
import type { Peer } from './peers.js';
import type { Workload } from './workloads.js';

/** A slow peer gets every nth document, so that a pass has about this many patterns times bytes. */
const PEER_BUDGET = 4e8;

/** A workload with resieve's answers. Speeds are in MB/s. */
export class Trial {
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
    const every = Math.min(
      documents.length,
      Math.ceil((patterns.length * totalBytes(this.buffers)) / PEER_BUDGET),
    );
    const sample = documents.flatMap((_, i) => (i % every === every >> 1 ? [i] : []));
    try {
      const peer = make(patterns);
      const pass = (): number[][] => sample.map((i) => peer(this.buffers[i], documents[i]));
      const expected = sample.map((i) => this.answers[i]);
      agree(`${name} on ${this.workload.name}`, pass(), expected);
      return megabytesPerSecond(totalBytes(sample.map((i) => this.buffers[i])), medianMs(pass, 0));
    } catch (error) {
      if (oracle || !(error instanceof Error)) throw error;
      const why = error instanceof Disagreement ? 'its answers differ' : error.message.split(': ').at(-1);
      this.notes.push(`${name} has no figure: ${why}`);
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
