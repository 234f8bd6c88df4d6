// The engine beside its peers, on one thread.
import { figure, geometricMean, printTable, ratio } from '../measure.js';
import { naiveRe2, naiveRegExp, re2Set } from '../peers.js';
import { Trial } from '../trial.js';
import type { Workload } from '../workloads.js';

export async function throughput(workloads: readonly Workload[], seconds: number): Promise<void> {
  const rows: Record<string, string>[] = [];
  const notes: string[] = [];
  const gains: number[] = [];
  for (const workload of workloads) {
    const trial = new Trial(workload, seconds);
    const { own, match, hyperscan, hyperscanCompileMs } = await trial.race();
    const naive = trial.peerSpeed('the naive loop', workload.backtracking ? naiveRegExp : naiveRe2, true);
    rows.push({
      workload: workload.name,
      pairs: trial.pairs().toLocaleString('en-US'),
      resieve: figure(own),
      Hyperscan: figure(hyperscan),
      ratio: figure(ratio(own, hyperscan), 'x'),
      'one by one': figure(match),
      'first pass': figure(trial.cold),
      'RE2.Set': figure(workload.backtracking ? undefined : trial.peerSpeed('RE2.Set', re2Set, false)),
      naive: figure(naive),
      compile: figure(trial.compileMs, ' ms'),
      "Hyperscan's": figure(hyperscanCompileMs, ' ms'),
    });
    notes.push(...trial.notes.map((note) => `- ${workload.name}: ${note}`));
    if (hyperscan) gains.push(own / hyperscan);
  }
  printTable('Throughput in MB/s: the median warm pass, on one thread', rows);
  if (gains.length > 0)
    console.log(`\nGeometric mean against Hyperscan: ${figure(geometricMean(gains), 'x')}`);
  if (notes.length > 0) console.log(`\n${notes.join('\n')}`);
}
