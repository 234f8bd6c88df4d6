// One workload with resieve's answers, which every peer's must equal.
import { compile, type PatternSet } from 'resieve';
import type { Rule } from '../corpus/generate.js';
import { startHyperscan } from './hyperscan.js';
import {
  agree,
  Disagreement,
  inTurns,
  medianMs,
  megabytesPerSecond,
  TURNS,
  timed,
  totalBytes,
} from './measure.js';
import type { Peer } from './peers.js';
import { patternsOf, type Workload } from './workloads.js';

/** A slow peer gets every nth document, so that a pass has about this many patterns times bytes. */
const PEER_BUDGET = 1e8;
const BACKTRACKING_BUDGET = 1e6;

/** Documents that are shorter than this on average go through `matchBatch`. */
const SHORT_BYTES = 1000;

/** Speeds are in MB/s. */
export class Trial {
  readonly buffers: Buffer[];
  readonly bytes: number;
  readonly notes: string[] = [];
  readonly compileMs: number;
  readonly cold: number;
  readonly set: PatternSet<Rule | RegExp>;
  private readonly answers: number[][];

  constructor(
    readonly workload: Workload,
    private readonly seconds: number,
  ) {
    const { name, documents, backtracking, pairs } = workload;
    const patterns = patternsOf(workload);
    this.buffers = documents.map((document) => Buffer.from(document));
    this.bytes = totalBytes(this.buffers);
    [this.set, this.compileMs] = timed(() => compile(patterns, { backtracking }));
    const [answers, coldMs] = timed(() => this.buffers.map((bytes) => this.set.match(bytes)));
    this.answers = answers;
    this.cold = megabytesPerSecond(this.bytes, coldMs);
    if (pairs !== undefined) agree(`${name}, pairs`, this.pairs(), pairs);
  }

  pairs(without: readonly number[] = []): number {
    return this.answers.flat().filter((pattern) => !without.includes(pattern)).length;
  }

  /** Warm speeds, taken in turns. `own` is that of `matchBatch` for short documents, and otherwise that of `match`. */
  async race(): Promise<{ own: number; match: number; hyperscan?: number; hyperscanCompileMs?: number }> {
    const { set, buffers, seconds, workload } = this;
    const [all, offsets] = [Buffer.concat(buffers), new Int32Array(buffers.length + 1)];
    for (const [i, { length }] of buffers.entries()) offsets[i + 1] = offsets[i] + length;
    const oneByOne = (): void => {
      for (const bytes of buffers) set.match(bytes);
    };
    const isShort = all.length < SHORT_BYTES * buffers.length;
    const own = isShort ? () => set.matchBatch(all, offsets) : oneByOne;
    const peer = workload.backtracking ? undefined : await startHyperscan(workload.patterns, buffers);
    if (peer instanceof Error) this.notes.push(`Hyperscan has no figure: ${peer.message}`);
    const hyperscan = peer instanceof Error ? undefined : peer;
    for (const pass of [own, oneByOne]) medianMs(pass, seconds);
    const times = await inTurns(TURNS, {
      own: () => medianMs(own, seconds / TURNS),
      match: () => (isShort ? medianMs(oneByOne, seconds / TURNS) : 0),
      hyperscan: async () => (await hyperscan?.scan(seconds / TURNS))?.passMs ?? 0,
    });
    agree(`${workload.name}, answers after warming up`, buffers.map(set.match), this.answers);
    agree(
      `${workload.name}, answers in a batch`,
      [...set.matchBatch(all, offsets).indices],
      this.answers.flat(),
    );
    const speed = (ms: number): number => megabytesPerSecond(all.length, ms);
    const speeds = { own: speed(times.own), match: speed(times.match || times.own) };
    if (!hyperscan) return speeds;
    const { refused, compileMs } = hyperscan;
    const { pairs } = await hyperscan.scan(0);
    hyperscan.close();
    if (refused.length > 0)
      this.notes.push(`Hyperscan refuses ${refused.length} patterns: ${refused.slice(0, 10)}`);
    if (pairs !== this.pairs(refused))
      this.notes.push(`Hyperscan finds ${pairs} pairs, not ${this.pairs(refused)}`);
    return { ...speeds, hyperscan: speed(times.hyperscan), hyperscanCompileMs: compileMs };
  }

  /** The `oracle` must give resieve's answers. Another peer may refuse, or differ in its dialect. */
  peerSpeed(name: string, make: (patterns: readonly Rule[]) => Peer, oracle: boolean): number | undefined {
    const { patterns, documents } = this.workload;
    const budget = this.workload.backtracking ? BACKTRACKING_BUDGET : PEER_BUDGET;
    const every = Math.min(documents.length, Math.ceil((patterns.length * this.bytes) / budget));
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
}
