import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  Language,
  prefixedKeys,
  Random,
  type Rule,
  type Script,
  shapesOnly,
  unspaced,
} from '../corpus/generate.js';
import { logs, numberShapes, templates } from '../corpus/logs.js';

export interface Workload {
  readonly name: string;
  readonly patterns: readonly Rule[];
  readonly documents: readonly string[];
  readonly backtracking?: boolean;
  /** The matching (document, pattern) pairs, where they are known beforehand. */
  readonly pairs?: number;
}

/** The pairs of a backtracking workload are RegExp's, and only a RegExp object is read as that does throughout. */
export function patternsOf({ patterns, backtracking }: Workload): readonly (Rule | RegExp)[] {
  return backtracking ? patterns.map(({ pattern, flags }) => new RegExp(pattern, flags)) : patterns;
}

interface Listing extends Omit<Workload, 'patterns' | 'documents'> {
  readonly patterns: string;
  readonly documents: string;
}

function readJsonLines<T>(path: string): T[] {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
}

/** Those that `folder`/workloads.json lists, each read only when it is called. */
function listedWorkloads(folder: string): Map<string, () => Omit<Workload, 'name'>> {
  const listings: Listing[] = JSON.parse(readFileSync(join(folder, 'workloads.json'), 'utf8'));
  const read = (listing: Listing): Workload => ({
    ...listing,
    patterns: readJsonLines<Rule>(join(folder, listing.patterns)),
    documents: readJsonLines<{ text: string }>(join(folder, listing.documents)).map(({ text }) => text),
  });
  return new Map(listings.map((listing) => [listing.name, () => read(listing)]));
}

function prose(script: Script, topics: number, words = 0): Omit<Workload, 'name'> {
  const language = new Language(script, new Random(1));
  return {
    documents: language.documents(200, script === 'latin' ? 3500 : 1800),
    patterns: [
      ...language.topics(topics),
      ...language.commonest(words).map((word) => ({ pattern: `\\b${word}\\b` })),
    ],
  };
}

function hasBoth(): Omit<Workload, 'name'> {
  const language = new Language('latin', new Random(1));
  const documents = language.documents(1000, 300).map((text) => text.replaceAll('\n', ' '));
  const rule = (): Rule => ({ pattern: `(?=.*${language.wordFrom(200)})(?=.*${language.wordFrom(200)})` });
  return { documents, patterns: Array.from({ length: 200 }, rule), backtracking: true };
}

const GENERATED = new Map<string, () => Omit<Workload, 'name'>>([
  ['topics', () => prose('latin', 500)],
  ['topics-10k', () => prose('latin', 10_000)],
  ['ten-patterns', () => prose('latin', 10)],
  [
    'prefixes',
    () => ({ ...templates(new Random(4), 20_000, 300), patterns: prefixedKeys(new Random(7), 30) }),
  ],
  ['cyrillic', () => prose('cyrillic', 500)],
  ['greek', () => prose('greek', 500)],
  ['logs', () => logs(new Random(2), 20_000, 1000)],
  ['templates', () => templates(new Random(4), 20_000, 300)],
  [
    'numbers',
    () => ({ ...templates(new Random(4), 20_000, 300), patterns: numberShapes(new Random(5), 60) }),
  ],
  ['dictionary', () => prose('latin', 0, 50_000)],
  ['han-words', () => unspaced(new Random(6), 200, 20_000)],
  ['has-both', hasBoth],
  ['no-literals', () => ({ ...prose('latin', 0), patterns: shapesOnly(new Random(3), 60) })],
]);

/** The workloads of a folder, or without one the generated ones: all of them, or those `named`. */
export function loadWorkloads(corpus: string | undefined, named?: readonly string[]): Workload[] {
  const makers = corpus === undefined ? GENERATED : listedWorkloads(corpus);
  return (named ?? [...makers.keys()]).map((name) => {
    const make = makers.get(name);
    if (!make) throw new Error(`there is no workload "${name}" among ${[...makers.keys()].join(', ')}`);
    return { ...make(), name };
  });
}

/** Names one workload, in a form that can be sent to another process. */
export interface Selector {
  readonly corpus: string | undefined;
  readonly name: string;
}

export function loadWorkload({ corpus, name }: Selector): Workload {
  return loadWorkloads(corpus, [name])[0];
}
