import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Language, Random } from '../corpus/generate.js';
import { drawChart } from './chart.js';
import { isolated } from './isolated.js';
import { figure, megabytesPerSecond, printTable } from './measure.js';
import { naiveRe2 } from './peers.js';
import { Trial } from './trial.js';
import type { Selector } from './workloads.js';

const COUNTS = [10, 100, 1000, 10_000, 100_000];

/** Throughput against the number of patterns, on generated topics and prose. */
export function scale(seconds: number, chartPath: string): void {
  const language = new Language('latin', new Random(1));
  const documents = language.documents(200, 3500);
  const results = COUNTS.map((count) => {
    const trial = new Trial(
      { name: `${count} patterns`, patterns: language.topics(count), documents },
      seconds,
    );
    const speeds = {
      resieve: trial.warm,
      Hyperscan: trial.hyperscan()?.speed,
      'naive RE2': trial.peerSpeed('naive RE2', naiveRe2, true),
    };
    for (const note of trial.notes) console.log(`- ${count} patterns: ${note}`);
    return { count, speeds, pairs: trial.pairs() };
  });
  printTable(
    'Throughput in MB/s by the number of patterns',
    results.map(({ count, speeds, pairs }) => ({
      patterns: figure(count),
      pairs: pairs.toLocaleString('en-US'),
      ...Object.fromEntries(Object.entries(speeds).map(([name, speed]) => [name, figure(speed)])),
    })),
  );
  const names = ['resieve', 'Hyperscan', 'naive RE2'] as const;
  mkdirSync(dirname(chartPath), { recursive: true });
  writeFileSync(
    chartPath,
    drawChart(
      COUNTS,
      names.map((name) => ({ name, values: results.map(({ speeds }) => speeds[name]) })),
    ),
  );
  console.log(`\nThe chart is in ${chartPath}`);
}

/** Compile time and memory of very many patterns. */
export function large(workload: Selector): void {
  const count = 100_000;
  const [own, peer] = (['resieve', 're2'] as const).map((engine) =>
    isolated({ kind: 'identifiers', count, engine, workload }),
  );
  if (own.pairs < 1) throw new Error('the planted identifier was not found');
  printTable('100,000 patterns of 6 to 30 random letters and [0-9]{2,10}', [
    {
      compile: figure(own.compileMs, ' ms'),
      'RE2 one by one': figure(peer.compileMs, ' ms'),
      ratio: figure(own.compileMs / peer.compileMs, 'x'),
      scan: figure(megabytesPerSecond(own.bytes, own.passMs), ' MB/s'),
      'peak RSS': figure(own.peakMb, ' MB'),
    },
  ]);
}
