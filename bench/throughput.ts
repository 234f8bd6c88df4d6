import { figure, geometricMean, printTable } from './measure.js';
import { naiveRe2, naiveRegExp, re2Set } from './peers.js';
import { Trial } from './trial.js';
import type { Workload } from './workloads.js';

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
