// For each constant of the tuning, a job that is made to grow past it in small steps.
import { dictionary, Random } from '../../corpus/generate.js';
import type { Tuning } from '../../dist/plan/tuning.js';
import { type Case, numbered, WORDS } from './cases.js';
import { METHODS, type Method, type MethodName } from './methods.js';
import { RATIO_FROM_MS } from './search.js';
import { Timing } from './timing.js';

export interface Ramp {
  readonly what: string;
  readonly range: readonly [first: number, last: number];
  readonly method: MethodName;
  job(size: number): Omit<Case, 'name'> & { readonly bytes: number; readonly documentBytes?: number };
}

const MEGABYTE = 1e6;
const prose = (words: number): string => `${WORDS.slice(0, words).join(' ')} `;
const hay = (bytes: number): string => '-'.repeat(bytes);

/** Its type makes sure that no constant lacks one. */
export const RAMPS: Readonly<Record<Exclude<keyof Tuning, 'plainTwin' | 'heldGear' | 'programWords'>, Ramp>> =
  {
    denseBytes: {
      what: 'a table of 2 MB, in percent of its budget',
      range: [50, 800],
      method: 'count',
      job: (size) => ({
        patterns: WORDS,
        unit: prose(1000),
        options: { automatonBytes: 2e8 / size },
        bytes: MEGABYTE,
      }),
    },
    rowBytes: {
      what: 'the words of a dictionary',
      range: [1000, 32_000],
      method: 'match',
      job: (size) => ({ patterns: dictionary(new Random(2), size), unit: prose(1000), bytes: 4 * MEGABYTE }),
    },
    warmUpBytes: {
      what: "a new set's text",
      range: [16_000, 128_000],
      method: 'match',
      job: (bytes) => ({ patterns: WORDS.slice(500), unit: prose(500), bytes }),
    },
    probeSteps: {
      what: 'the turns of a group in each match',
      range: [150, 2400],
      method: 'count',
      job: (size) => ({
        patterns: ['start(?:-|=+)*end'],
        unit: `start${hay(size)}end\n`,
        bytes: 4 * MEGABYTE,
      }),
    },
    probeReach: {
      what: 'the gap in each match',
      range: [2000, 64_000],
      method: 'count',
      job: (size) => ({ patterns: ['start.*?end'], unit: `start${hay(size)}end\n`, bytes: 4 * MEGABYTE }),
    },
    reserveBytes: {
      what: 'the documents, after a sample of brief ones',
      range: [200, 8000],
      method: 'matchBatch, 100 B',
      job: (documentBytes) => ({
        patterns: numbered(20, (n) => `start${n}x.*end${n}x`),
        unit: numbered(20, (n) => `${n % 2 ? 'end' : 'start'}${n}x${hay(200)}`).join(''),
        options: { sample: WORDS },
        documentBytes,
        bytes: 4 * MEGABYTE,
      }),
    },
    sweepPrice: {
      what: 'the patterns that most lines hit',
      range: [1, 128],
      method: 'matchBatch, 100 B',
      job: (size) => ({
        patterns: numbered(size, (n) => `[aeiou]\\w* \\w{${1 + (n % 16)}}\\d{${1 + (n >> 4)}}`),
        unit: prose(1000),
        bytes: 4 * MEGABYTE,
      }),
    },
    sweepBytes: {
      what: 'the states of an unfiltered pattern',
      range: [1000, 256_000],
      method: 'match',
      job: (size) => ({
        patterns: [`[a-m][a-z ]{${Math.round(Math.log2(size))}}[^a-z ]`],
        unit: dictionary(new Random(1), 400_000).join(' '),
        bytes: 4 * MEGABYTE,
      }),
    },
    firstBlock: {
      what: 'a document',
      range: [1000, 32_000],
      method: 'test',
      job: (bytes) => ({ patterns: WORDS.slice(500), unit: prose(500), bytes }),
    },
    firstPart: {
      what: 'a batch',
      range: [64_000, 1_000_000],
      method: 'matchBatch, 100 B',
      job: (bytes) => ({ patterns: WORDS.slice(500), unit: prose(500), bytes }),
    },
    hitAllowance: {
      what: 'the distance between hits in vain',
      range: [10, 640],
      method: 'match',
      job: (size) => ({ patterns: ['zqx\\w*\\d', ...WORDS], unit: `zqx${hay(size)}`, bytes: 4 * MEGABYTE }),
    },
    loopAllowance: {
      what: 'the distance between hits of 20 patterns',
      range: [4, 640],
      method: 'matchBatch, 10 kB',
      job: (size) => ({
        patterns: numbered(20, (n) => `Q.{${n}}zqx`),
        unit: `zqx${hay(size)}`,
        bytes: 4 * MEGABYTE,
      }),
    },
    patience: {
      what: 'text for which the first plan is poor',
      range: [200_000, 12_800_000],
      method: 'join with counts, 1 kB',
      job: (bytes) => ({
        patterns: numbered(100, (n) => `zqxjzqxj-${n}[a-z]+ tease`),
        unit: numbered(100, (n) => `zqxjzqxj-${n}x `).join(''),
        bytes,
      }),
    },
    shapeScanCost: {
      what: 'patterns that have only a shape',
      range: [1, 64],
      method: 'match',
      job: (size) => ({
        patterns: numbered(size, (n) => `\\b\\d{${3 + (n % 8)}}[a-z]\\d{${2 + (n >> 3)}}\\b`),
        unit: `${prose(20)}12 345-6 `,
        bytes: MEGABYTE,
      }),
    },
    minWholeTexts: {
      what: 'words that must be a whole text',
      range: [100, 800],
      method: 'matchBatch, 100 B',
      job: (size) => ({
        patterns: WORDS.slice(0, size),
        unit: prose(100),
        options: { anchor: 'both' },
        bytes: MEGABYTE,
      }),
    },
    maxWindows: {
      what: 'the matches of 1,000 words',
      range: [30_000, 3_000_000],
      method: 'replace in a string, by order',
      job: (size) => ({ patterns: WORDS, unit: prose(1000), bytes: (size * prose(1000).length) / 1000 }),
    },
    passOverAllowance: {
      what: 'the length of matches that are passed over',
      range: [8, 512],
      method: 'extract',
      job: (size) => ({ patterns: ['ab', 'b.*'], unit: `${'ab'.repeat(size)}\n`, bytes: 100_000 }),
    },
  };

const STEP = Math.SQRT2;

/** The two neighbouring sizes between which the time for a byte rises or falls the most, and the worst ratio of any. */
export function steepestStep({ range, method, job }: Ramp): {
  from: number;
  to: number;
  rise: number;
  ratio: number | undefined;
} {
  const points: { size: number; perByte: number; ratio: number }[] = [];
  for (let size = range[0]; size <= range[1]; size = Math.ceil(size * STEP)) {
    const own: Method = METHODS[method];
    const { bytes, documentBytes = own.documentBytes, ...given } = job(size);
    const timing = new Timing({ name: `a ramp at ${size}`, ...given }, { ...own, documentBytes }, bytes)
      .timeOwn()
      .timeOwn()
      .timeOwn();
    if (timing.own > RATIO_FROM_MS) timing.timeNaive(timing.own);
    points.push({ size, perByte: timing.own / bytes, ratio: timing.own / timing.naive });
  }
  const steps = points
    .slice(1)
    .map(({ size, perByte }, i) => ({ from: points[i].size, to: size, rise: perByte / points[i].perByte }));
  const [steepest] = steps.sort((a, b) => Math.abs(Math.log(b.rise)) - Math.abs(Math.log(a.rise)));
  return { ...steepest, ratio: Math.max(...points.map(({ ratio }) => ratio)) || undefined };
}
