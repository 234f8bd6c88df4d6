// npm run bench -- [SECTION...] [options]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { cliffs, constants } from './sections/cliffs.js';
import { formats, jobs } from './sections/jobs.js';
import { calls, cold } from './sections/library.js';
import { plans } from './sections/plans.js';
import { release } from './sections/release.js';
import { rules } from './sections/rules.js';
import { scale } from './sections/scale.js';
import { service } from './sections/service.js';
import { memory, threads } from './sections/streams.js';
import { tagging } from './sections/tagging.js';
import { throughput } from './sections/throughput.js';
import { loadWorkload, loadWorkloads } from './workloads.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    corpus: { type: 'string' },
    only: { type: 'string' },
    seconds: { type: 'string', default: '2' },
    megabytes: { type: 'string', default: '300' },
    seed: { type: 'string', default: '1' },
    cases: { type: 'string', default: '60' },
    commit: { type: 'string', default: 'd1968b1' },
    chart: { type: 'string', default: 'build/throughput.svg' },
  },
});

const { corpus, chart } = values;
const [seconds, bytes] = [Number(values.seconds), 1e6 * Number(values.megabytes)];
const only = values.only?.split(',');
const [topics, manyTopics] = ['topics', 'topics-10k'].map((name) => ({ corpus, name }));

const SECTIONS: Readonly<Record<string, () => Promise<void>>> = {
  throughput: () => throughput(loadWorkloads(corpus, only), seconds),
  jobs: () => jobs(corpus, only, bytes),
  formats: () => formats(loadWorkload(topics), bytes),
  release: () => release(values.commit, corpus, only, bytes),
  cold: () => cold(values.commit, corpus, only),
  calls: () => calls(values.commit, corpus, only, seconds),
  tagging: () => tagging(corpus, seconds),
  rules: () => rules({ corpus, seed: Number(values.seed) }, only, seconds, bytes),
  plans: () => plans(manyTopics),
  threads: () => threads(manyTopics),
  memory: () => memory(topics, manyTopics),
  service,
  constants,
  cliffs: () => cliffs(only, Number(values.seed), Number(values.cases)),
  scale: () => scale(seconds, chart),
};

const names = positionals.includes('all')
  ? Object.keys(SECTIONS)
  : positionals.length > 0
    ? positionals
    : ['throughput'];
if (!(seconds >= 0 && bytes > 0) || names.some((name) => !Object.hasOwn(SECTIONS, name))) {
  const sections = Object.keys(SECTIONS).join(' | ');
  console.error(
    `usage: npm run bench -- [all | ${sections}]... [--corpus DIR] [--only A,B] [--seconds N] [--megabytes N] [--seed N] [--cases N] [--commit HASH] [--chart FILE]`,
  );
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of names) await SECTIONS[name]();
