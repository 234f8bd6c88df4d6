// Rules on records: beside their naive evaluation, and beside a plain join of their leaves.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import RE2 from 're2';
import { compile, join, type PatternSet, type Rule } from 'resieve';
import { dictionary, Random } from '../../corpus/generate.js';
import { jsonLines, MAIN, repeatedFile, scratchFile } from '../files.js';
import { isolated } from '../isolated.js';
import {
  agree,
  figure,
  inTurns,
  megabytesPerSecond,
  passTimes,
  printTable,
  ROUNDS,
  timed,
} from '../measure.js';
import {
  type Leaf,
  type Line,
  leavesOf,
  linesOf,
  makeRules,
  queryOf,
  type Tree,
  vocabularyOf,
} from '../rules/workload.js';

const RULES = 20_000;
const FIELDS = ['title', 'text'] as const;

/** The naive evaluation gets every so many lines. */
const NAIVE_STRIDE = 100;

interface Case {
  readonly corpus: string | undefined;
  readonly seed: number;
}

const keyOf = ({ field, pattern, literal }: Leaf): string => `${field} ${literal} ${pattern}`;

function workload({ corpus, seed }: Case): { lines: Line[]; trees: Tree[]; rules: Rule[]; leaves: Leaf[] } {
  const lines = linesOf(corpus);
  const trees = makeRules(lines, RULES, seed);
  const leaves = [...new Map(trees.flatMap(leavesOf).map((leaf) => [keyOf(leaf), leaf])).values()];
  return { lines, trees, rules: trees.map((tree) => ({ when: queryOf(tree) })), leaves };
}

function countOf(rows: Iterable<unknown>): number {
  let count = 0;
  for (const _ of rows) count++;
  return count;
}

const leavesIn = (leaves: readonly Leaf[], field: string): Leaf[] =>
  leaves.filter((leaf) => leaf.field === field);

/** Each leaf is compiled once, each field is encoded once, and a rule stops as soon as it is decided. */
function naiveFor(trees: readonly Tree[], leaves: readonly Leaf[]): (line: Line) => number[] {
  type Test = (fields: Record<keyof Line, Buffer>) => boolean;
  const engines = new Map(leaves.map((leaf) => [keyOf(leaf), new RE2(leaf.pattern, 'u')]));
  function testFor(tree: Tree): Test {
    if ('pattern' in tree) {
      const engine = engines.get(keyOf(tree)) as RE2;
      return (fields) => engine.test(fields[tree.field]);
    }
    const parts = ('not' in tree ? [tree.not] : 'all' in tree ? tree.all : tree.any).map(testFor);
    if ('not' in tree) return (fields) => !parts[0](fields);
    return 'all' in tree
      ? (fields) => parts.every((part) => part(fields))
      : (fields) => parts.some((part) => part(fields));
  }
  const tests = trees.map(testFor);
  return ({ title, text }) => {
    const fields = { title: Buffer.from(title), text: Buffer.from(text) };
    return tests.flatMap((test, index) => (test(fields) ? index : []));
  };
}

/** One join in a new process, with its compiling. */
export function firstJoin({ withRules, ...given }: Case & { withRules: boolean }): { ms: number } {
  const { lines, rules, leaves } = workload(given);
  const byField = FIELDS.map((field) => leavesIn(leaves, field));
  const [, ms] = timed(() =>
    withRules
      ? countOf(join(lines, rules))
      : FIELDS.map((text, i) => countOf(join(lines, byField[i], { text }))),
  );
  return { ms };
}

async function joins(given: Case, seconds: number): Promise<void> {
  const { lines, trees, rules, leaves } = workload(given);
  const set = compile(rules);
  const sets = FIELDS.map((field): PatternSet<Leaf> => compile(leavesIn(leaves, field)));
  const plainRows = (): number =>
    FIELDS.reduce((sum, text, i) => sum + countOf(join(lines, sets[i], { text })), 0);
  const warm = await passTimes(seconds, { rules: () => countOf(join(lines, set)), plain: plainRows });
  const first = (withRules: boolean) => async (): Promise<number> =>
    (await isolated(import.meta.url, firstJoin, { ...given, withRules })).ms;
  const cold = await inTurns(ROUNDS, { rules: first(true), plain: first(false) });

  const sample = lines.filter((_, i) => i % NAIVE_STRIDE === 0);
  const naive = naiveFor(trees, leaves);
  agree('the rules of the sample', sample.map(set.match), sample.map(naive));
  const naiveMs = (timed(() => sample.map(naive))[1] * lines.length) / sample.length;
  const row = (
    what: string,
    own: number,
    against: string,
    other: number,
    ratio: string,
  ): Record<string, string> => ({
    what,
    rules: figure(own, ' ms'),
    against,
    its: figure(other, ' ms'),
    ratio,
  });
  const [rows, plain] = [countOf(join(lines, set)), 'a join of each field with its leaves'];
  printTable(
    `${figure(RULES)} rules with ${figure(leaves.length)} leaves on ${figure(lines.length)} lines: ${figure(rows)} rows, and ${figure(plainRows())} for the leaves`,
    [
      row(
        'A warm join',
        warm.rules,
        'the naive evaluation',
        naiveMs,
        figure(naiveMs / warm.rules, 'x as fast'),
      ),
      row('A warm join', warm.rules, plain, warm.plain, figure(warm.rules / warm.plain, 'x the time')),
      row(
        'A first join, with compiling',
        cold.rules,
        plain,
        cold.plain,
        figure(cold.rules / cold.plain, 'x the time'),
      ),
    ],
  );
}

const CLASSES = ['[A-Z]{2}', '[a-z]{2}', '[0-9]{2}', '\\W{2}', '[aeiou]{2}'];

/** Rules that would be slow if each leaf were asked in turn. */
async function hardShapes({ corpus, seed }: Case, seconds: number): Promise<void> {
  const lines = linesOf(corpus).map((line) => ({ ...line, level: 'error' }));
  const random = new Random(seed);
  const weak = [...new Set(random.list(1000, () => random.list(5, () => random.pick(CLASSES)).join('')))];
  const words = vocabularyOf(lines);
  const [stops, rare] = [words.slice(0, 20), words.slice(-RULES)];
  const behind = (guard: string): Rule[] => weak.map((pattern) => ({ when: `${guard} AND /${pattern}/` }));
  const shapes: [string, Rule[], string[]][] = [
    [`One rule with any of ${figure(words.length)} words`, [{ when: { any: words } }], words],
    [
      `${figure(weak.length)} leaves without a literal, each behind a word that all lines have`,
      behind('level:error'),
      weak,
    ],
    ['The same behind a rare word', behind(words[words.length >> 4]), weak],
    [
      `${figure(rare.length)} rare words, each AND NOT one list of ${stops.length} common ones`,
      rare.map((word) => ({ when: `${word} AND NOT (${stops.join(' OR ')})` })),
      [...rare, ...stops],
    ],
  ];
  const rows = [];
  for (const [what, rules, patterns] of shapes) {
    const [withRules, plain] = [compile(rules), compile(patterns)].map(
      (set: PatternSet<Rule | string>) => () => countOf(join(lines, set)),
    );
    const ms = await passTimes(seconds, { withRules, plain });
    rows.push({
      what,
      rules: figure(ms.withRules, ' ms'),
      'those leaves as patterns': figure(ms.plain, ' ms'),
      ratio: figure(ms.withRules / ms.plain, 'x'),
    });
  }
  printTable('Warm joins of other shapes', rows);
}

const WORD_RULES = 200_000;

/** In a new process, which has only read the file. */
export function compiling({ file }: { file: string }): { ms: number } {
  const given: (Rule | string)[] = JSON.parse(readFileSync(file, 'utf8'));
  return { ms: timed(() => compile(given))[1] };
}

/** The ratio hangs on how often a word recurs, since reading the queries takes the same time however few words they have. */
async function compileTimes({ corpus, seed }: Case): Promise<void> {
  const random = new Random(seed);
  const vocabularies = [
    ['the lines', vocabularyOf(linesOf(corpus))],
    ['random letters', dictionary(random, WORD_RULES / 2)],
    ['random letters', dictionary(random, 3 * WORD_RULES)],
  ] as const;
  const rows = [];
  for (const [name, vocabulary] of vocabularies) {
    const triples = random.list(WORD_RULES, () => random.list(3, () => random.pick(vocabulary)));
    const rules = triples.map(([a, b, c], i) => ({
      when: [`${a} AND ${b} AND ${c}`, `${a} AND ${b} AND NOT ${c}`, `${a} AND (${b} OR ${c})`][i % 3],
    }));
    const words = [...new Set(triples.flat())];
    const [withRules, plain] = [rules, words].map((given, i) => {
      const file = scratchFile(`given-${i}.json`, JSON.stringify(given));
      return async (): Promise<number> => (await isolated(import.meta.url, compiling, { file })).ms;
    });
    const ms = await inTurns(ROUNDS, { withRules, plain });
    rows.push({
      'words of': name,
      distinct: figure(words.length),
      rules: figure(ms.withRules, ' ms'),
      'the words as patterns': figure(ms.plain, ' ms'),
      ratio: figure(ms.withRules / ms.plain, 'x'),
    });
  }
  printTable(`Compiling ${figure(WORD_RULES)} rules of three words`, rows);
}

/** The command's rules are few enough for their rows to be written. */
const COMMAND_RULES = 2000;

function command(given: Case, bytes: number): void {
  const { lines, rules: all } = workload(given);
  const rules = all.slice(0, COMMAND_RULES);
  const block = Buffer.from(jsonLines(lines.map((line, id) => ({ id, ...line }))));
  const [file, perCopy] = [scratchFile('rules.jsonl', jsonLines(rules)), countOf(join(lines, rules))];
  const rows = [0.2, 1, 5].flatMap((share) => {
    const copies = Math.ceil((share * bytes) / block.length);
    const documents = repeatedFile('lines.jsonl', block, copies);
    return ['0', '2'].map((workers) => {
      const node = [process.execPath, '--import', new URL('../report-peak.js', import.meta.url).href];
      const args = [...node, MAIN, 'join', file, documents, '--workers', workers];
      const [{ stdout, stderr }, ms] = timed(() =>
        spawnSync('sh', ['-c', '"$@" | wc -l', 'sh', ...args], { encoding: 'utf8' }),
      );
      agree("the command's rows", Number(stdout), copies * perCopy);
      return {
        workers,
        file: figure((copies * block.length) / 1e6, ' MB'),
        rows: figure(copies * perCopy),
        'MB/s': figure(megabytesPerSecond(copies * block.length, ms)),
        'peak RSS': figure(Number(stderr.trim().split('\n').at(-1)), ' MB'),
      };
    });
  });
  printTable(
    `resieve join of JSON Lines with ${figure(COMMAND_RULES)} of those rules`,
    rows.sort((a, b) => a.workers.localeCompare(b.workers)),
  );
}

export async function rules(
  given: Case,
  only: readonly string[] | undefined,
  seconds: number,
  bytes: number,
): Promise<void> {
  const wants = (part: string): boolean => only?.includes(part) ?? true;
  if (wants('join')) await joins(given, seconds);
  if (wants('shapes')) await hardShapes(given, seconds);
  if (wants('compile')) await compileTimes(given);
  if (wants('command')) command(given, bytes);
}
