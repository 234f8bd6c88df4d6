// Throughput against the number of patterns, on generated topics and prose.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Language, Random } from '../../corpus/generate.js';
import { drawChart } from '../chart.js';
import { figure, printTable } from '../measure.js';
import { naiveRe2 } from '../peers.js';
import { Trial } from '../trial.js';

const COUNTS = [10, 100, 1000, 10_000, 100_000];

export async function scale(seconds: number, chartPath: string): Promise<void> {
  const language = new Language('latin', new Random(1));
  const documents = language.documents(200, 3500);
  const results: { count: number; pairs: number; speeds: Record<string, number | undefined> }[] = [];
  for (const count of COUNTS) {
    const trial = new Trial(
      { name: `${count} patterns`, patterns: language.topics(count), documents },
      seconds,
    );
    const { own, hyperscan } = await trial.race();
    const speeds = {
      resieve: own,
      Hyperscan: hyperscan,
      'naive RE2': trial.peerSpeed('naive RE2', naiveRe2, true),
    };
    for (const note of trial.notes) console.log(`- ${count} patterns: ${note}`);
    results.push({ count, speeds, pairs: trial.pairs() });
  }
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
