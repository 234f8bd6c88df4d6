import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { linear } from './all-hits.js';
import { large, scale } from './scale.js';
import { command, memory, threads } from './streams.js';
import { throughput } from './throughput.js';
import { loadWorkloads } from './workloads.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    corpus: { type: 'string' },
    only: { type: 'string' },
    seconds: { type: 'string', default: '2' },
    chart: { type: 'string', default: 'build/throughput.svg' },
  },
});

const { corpus, chart } = values;
const seconds = Number(values.seconds);
const only = values.only?.split(',');

const SECTIONS: Readonly<Record<string, () => void>> = {
  throughput: () => throughput(loadWorkloads(corpus, only), seconds),
  large: () => large({ corpus, name: 'topics' }),
  linear,
  threads: () => threads({ corpus, name: 'topics-10k' }),
  memory: () => memory({ corpus, name: 'topics' }, { corpus, name: 'topics-10k' }),
  command: () => command({ corpus, name: 'topics' }),
  scale: () => scale(seconds, chart),
};

const names = positionals.includes('all')
  ? Object.keys(SECTIONS)
  : positionals.length > 0
    ? positionals
    : ['throughput'];
if (!(seconds >= 0) || names.some((name) => !Object.hasOwn(SECTIONS, name))) {
  const sections = Object.keys(SECTIONS).join(' | ');
  console.error(
    `usage: npm run bench -- [all | ${sections}]... [--corpus DIR] [--only A,B] [--seconds N] [--chart FILE]`,
  );
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of names) SECTIONS[name]();
