import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { throughput } from './throughput.js';
import { loadWorkloads } from './workloads.js';

const { values } = parseArgs({
  options: {
    corpus: { type: 'string' },
    only: { type: 'string' },
    seconds: { type: 'string', default: '2' },
  },
});

const only = values.only?.split(',');
const workloads = loadWorkloads(values.corpus).filter(({ name }) => only?.includes(name) ?? true);
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
throughput(workloads, Number(values.seconds));
