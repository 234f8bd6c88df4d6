import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, logs, Random, type Rule, type Script, shapesOnly } from '../corpus/generate.js';

export interface Workload {
  readonly name: string;
  readonly patterns: readonly Rule[];
  readonly documents: readonly string[];
  readonly backtracking?: boolean;
  /** The matching (document, pattern) pairs, where they are known beforehand. */
  readonly pairs?: number;
}

interface Listing extends Omit<Workload, 'patterns' | 'documents'> {
  readonly patterns: string;
  readonly documents: string;
}

function readJsonLines<T>(path: string): T[] {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
}

/** Those that `folder`/workloads.json lists. */
function listedWorkloads(folder: string): Workload[] {
  const listings: Listing[] = JSON.parse(readFileSync(join(folder, 'workloads.json'), 'utf8'));
  return listings.map((listing) => ({
    ...listing,
    patterns: readJsonLines<Rule>(join(folder, listing.patterns)),
    documents: readJsonLines<{ text: string }>(join(folder, listing.documents)).map(({ text }) => text),
  }));
}

function generatedWorkloads(): Workload[] {
  const prose = (script: Script): [Language, string[]] => {
    const language = new Language(script, new Random(1));
    return [language, language.documents(200, script === 'latin' ? 3500 : 1800)];
  };
  const [latin, documents] = prose('latin');
  const foreign = (['cyrillic', 'greek'] as const).map((name) => {
    const [language, texts] = prose(name);
    return { name, patterns: language.topics(500), documents: texts };
  });
  return [
    { name: 'topics', patterns: latin.topics(500), documents },
    { name: 'topics-10k', patterns: latin.topics(10_000), documents },
    { name: 'ten-patterns', patterns: latin.topics(10), documents },
    ...foreign,
    { name: 'logs', ...logs(new Random(2), 20_000, 1000) },
    { name: 'no-literals', patterns: shapesOnly(new Random(3), 60), documents },
  ];
}

export function loadWorkloads(corpus: string | undefined): Workload[] {
  return corpus === undefined ? generatedWorkloads() : listedWorkloads(corpus);
}

/** The sections that use one workload take it by its name, or else the first. */
export function workloadNamed(workloads: readonly Workload[], name: string): Workload {
  return workloads.find((workload) => workload.name === name) ?? workloads[0];
}
