// Lines with their page's title, and rules made of their own words.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, Random } from '../../corpus/generate.js';

export interface Line {
  readonly title: string;
  readonly text: string;
}

export interface Leaf {
  readonly field: keyof Line;
  readonly pattern: string;
  readonly literal: boolean;
}

export type Tree = Leaf | { readonly all: Tree[] } | { readonly any: Tree[] } | { readonly not: Tree };

function pagesOf(corpus: string | undefined): Line[] {
  if (corpus === undefined) {
    const language = new Language('latin', new Random(1));
    const title = (): string => `${language.wordFrom(200)} ${language.wordFrom(200)}`;
    return language.documents(200, 3500).map((text) => ({ title: title(), text }));
  }
  const listings: { name: string; documents: string }[] = JSON.parse(
    readFileSync(join(corpus, 'workloads.json'), 'utf8'),
  );
  const file = listings.find(({ name }) => name === 'topics')?.documents ?? '';
  return readFileSync(join(corpus, file), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function linesOf(corpus: string | undefined): Line[] {
  return pagesOf(corpus).flatMap(({ title, text: page }) =>
    page.split('\n').flatMap((text) => (text.trim() ? { title, text } : [])),
  );
}

const wordsIn = (text: string): string[] => text.match(/[A-Za-z]{4,}/g) ?? [];

export const vocabularyOf = (lines: readonly Line[]): string[] => [
  ...new Set(lines.flatMap(({ text }) => wordsIn(text))),
];

/** They have no good literal. Each means the same in Java. */
const WEAK = ['[0-9]{4}', '[A-Z]{3}', '[A-Z][a-z]+ [A-Z][a-z]+', '[a-z]{12}', '^[*#]'];

/** Of a rule's leaves, this share is taken from one line, so that the rule has a chance. Words are as common as in the lines. */
const FROM_ONE_LINE = 0.7;

export function makeRules(lines: readonly Line[], count: number, seed: number): Tree[] {
  const random = new Random(seed);
  const usable = lines.filter(({ title, text }) => wordsIn(title).length > 0 && wordsIn(text).length > 4);

  function leaf(line: Line, field: keyof Line): Leaf {
    const word = (): string => random.pick(wordsIn(line[field]));
    const phrases = line[field].match(/[A-Za-z]{2,} [A-Za-z]{3,}/g);
    const kind = random.next();
    if (kind < 0.3 && phrases) return { field, pattern: random.pick(phrases), literal: true };
    if (kind < 0.72) return { field, pattern: word(), literal: true };
    const shapes = [
      () => `(?i)${word()}`,
      () => `${word()}s?[ ,.]`,
      () => `(?:${word()}|${word()})`,
      () => (field === 'title' ? `^${word()}` : `${word()}.*${word()}`),
      () => (field === 'title' ? `${word()}$` : `${word()} +(?:[a-z]+ +){0,2}${word()}`),
      () => random.pick(WEAK),
    ];
    return { field, pattern: random.pick(shapes)(), literal: false };
  }

  function rule(): Tree {
    const own = random.pick(usable);
    const some = (line = random.chance(FROM_ONE_LINE) ? own : random.pick(usable)): Leaf =>
      leaf(line, random.chance(0.25) ? 'title' : 'text');
    const all: Tree[] = [leaf(own, 'text'), some()];
    for (let left = random.between(0, 4); left > 0; left--) {
      if (left > 1 && random.chance(0.3)) {
        all.push({ any: [some(), some()] });
        left--;
      } else all.push(random.chance(0.4) ? { not: some(random.pick(usable)) } : some());
    }
    return all.length > 3 && random.chance(0.15) && 'pattern' in all[2]
      ? { any: [{ all: all.slice(0, 2) }, { all: all.slice(2) }] }
      : { all };
  }

  return random.list(count, rule);
}

export function leavesOf(tree: Tree): Leaf[] {
  if ('pattern' in tree) return [tree];
  return ('not' in tree ? [tree.not] : 'all' in tree ? tree.all : tree.any).flatMap(leavesOf);
}

export function queryOf(tree: Tree, isInner = false): string {
  if ('pattern' in tree) return `${tree.field}:${tree.literal ? `"${tree.pattern}"` : `/${tree.pattern}/`}`;
  if ('not' in tree) return `NOT ${queryOf(tree.not, true)}`;
  const [parts, joint] = 'all' in tree ? [tree.all, ' AND '] : [tree.any, ' OR '];
  const query = parts.map((part) => queryOf(part, true)).join(joint);
  return isInner ? `(${query})` : query;
}
