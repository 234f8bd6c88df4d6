// The patterns that a command is given: read and checked, or loaded from a saved set.
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { abbreviate } from '../common/display.js';
import type { CompileOptions } from '../common/types.js';
import { nameOf, placed } from '../io/input.js';
import { FORMATS } from '../io/options.js';
import { lineOf, type PatternRecord, readPatterns } from '../io/read-patterns.js';
import { isRule } from '../patterns/spec.js';
import { sourcesOf } from '../rules/source.js';
import { MARK } from '../saved/saved-set.js';
import { type AnySet, buildSet } from '../set/build-set.js';
import { load } from '../set/compile.js';
import { RuleSet } from '../set/rules/rule-set.js';
import type { FieldBatch } from '../text/field-batch.js';
import { choice, type Flags, type Invocation, refuse, UsageError } from './arguments.js';
import { readOptions, readTexts, requireOneReader } from './documents.js';
import { readForRules } from './rule-fields.js';
import { say, warn } from './terminal.js';

/** More than the planner reads. */
const SAMPLE_LENGTH = 8 << 20;

/** Of many patterns with one cause for an error, this many are shown, and this many causes. */
const EXAMPLES = 3;
const CAUSES = 10;

/** Several faults, each with its line. */
export class Faults extends Error {
  constructor(readonly lines: readonly string[]) {
    super(lines.join('\n'));
  }
}

export interface Patterns {
  readonly set: AnySet<unknown>;
  /** Where a pattern was given, and its source. */
  describe(index: number): string;
}

/** The library's messages name its options. */
export function inFlags(message: string): string {
  return message
    .replace('backtracking: true', '--backtracking')
    .replace("anchor: 'start'", '--anchor start')
    .replace('wholeWords or the flag w', '-w or the flag w')
    .replace('set workers to 0', 'give --workers 0');
}

function isSavedSet(path: string): boolean {
  if (path === '-' || !statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(MARK.length)];
  readSync(file, start);
  closeSync(file);
  return start.equals(MARK);
}

function loadSaved(path: string, { patterns, flags }: Invocation): Patterns {
  if (patterns.length > 1 || flags.regexp || flags.when)
    throw new UsageError(`${path} is a saved set, which cannot be joined with other patterns`);
  const fixed = [
    'flags',
    'ignore-case',
    'whole-words',
    'ignore-accents',
    'anchor',
    'line-regexp',
    'literal',
    'backtracking',
    'sample',
  ] as const;
  refuse(flags, fixed, `cannot change the saved set ${path}: give it to resieve compile`);
  let set: AnySet<unknown>;
  try {
    set = load(readFileSync(path)) as AnySet<unknown>;
  } catch (error) {
    throw new Faults(`${path}: ${(error as Error).message}`.split('\n'));
  }
  const loaded = { set, describe: (index: number) => `${path}, pattern ${index + 1}` };
  reportProblems(loaded, flags, true);
  return loaded;
}

function compileOptions(flags: Flags): CompileOptions {
  if (flags['line-regexp']) refuse(flags, ['anchor'], 'and -x say the same thing twice');
  return {
    flags: (flags.flags ?? '') + (flags['ignore-case'] ? 'i' : ''),
    anchor: flags['line-regexp'] ? 'both' : choice(flags, 'anchor', ['unanchored', 'start', 'both']),
    wholeWords: flags['whole-words'],
    ignoreAccents: flags['ignore-accents'],
    backtracking: flags.backtracking,
    literal: flags.literal,
    onInvalid: 'skip',
  };
}

const PLACE_IN_RULE = /^(?:in when\S*?[,:] )?(?:at character \d+ \(.*?\): |at the end: )?/s;

/** Lines for `found`, by cause: a few examples of each, and the number of the others. Each starts with `lead`. */
export function byCause(
  found: readonly { index: number; message: string }[],
  describe: Patterns['describe'],
  examples: number,
  lead = '',
): string[] {
  const causes = new Map<string, (typeof found)[number][]>();
  for (const item of found) {
    // What RE2 quotes of the pattern stands between its cause and the advice.
    const cause = item.message
      .replace(PLACE_IN_RULE, '')
      .replace(/^([^:]*): .*?( \((?:RE2|write|the option|a \w+ needs).*)?$/s, '$1$2');
    const same = causes.get(cause) ?? [];
    causes.set(cause, same);
    same.push(item);
  }
  const shown = examples === Infinity ? Infinity : CAUSES;
  const more = (count: number, kind: string): string[] =>
    count > 0 ? [`${lead || 'and '}${count} more ${kind}`] : [];
  const lines = [...causes.values()]
    .slice(0, shown)
    .flatMap((same) => [
      ...same
        .slice(0, examples)
        .map(({ index, message }) => `${lead}${describe(index)}: ${inFlags(message)}`),
      ...more(same.length - examples, 'like that'),
    ]);
  return [...lines, ...more([...causes.values()].slice(shown).flat().length, 'with other causes')];
}

function reportProblems({ set, describe }: Patterns, flags: Flags, skip: boolean): void {
  const lines = byCause(set.problems, describe, flags.all ? Infinity : EXAMPLES, skip ? 'skipped ' : '');
  if (lines.length > 0 && !skip) throw new Faults([...lines, '--on-invalid skip runs the other patterns']);
  for (const line of lines) say(`resieve: ${line}`);
}

const withIgnoreCase = (flags = ''): string => (flags.includes('i') ? flags : `${flags}i`);

/** A bad pattern is reported by its file and line. The set has no plan yet, unless it was saved. */
export async function loadPatterns(invocation: Invocation): Promise<Patterns> {
  const { patterns: paths, flags } = invocation;
  if (paths.length === 0 && !flags.regexp && !flags.when)
    throw new UsageError('the file of patterns is missing');
  requireOneReader(invocation);
  const saved = paths.find(isSavedSet);
  if (saved) return loadSaved(saved, invocation);
  const options = compileOptions(flags);
  const skip = choice(flags, 'on-invalid', ['throw', 'skip']) === 'skip';
  const reading = {
    ...readOptions(flags),
    format: choice(flags, 'pattern-format', FORMATS),
    column: flags['pattern-column'],
    when: flags['when-column'],
  };
  let records: PatternRecord[] = [
    ...(flags.regexp ?? []).map((pattern) => ({ pattern })),
    ...(flags.when ?? []).map((when) => ({ when }) as unknown as PatternRecord),
  ];
  if (flags.regexp?.some((pattern) => pattern.includes('\n')))
    warn(
      'a line break in -e is part of the pattern, and does not start another as in grep: give -f FILE for a list',
    );
  const firstIndices: number[] = [];
  for (const path of paths) {
    firstIndices.push(records.length);
    records = records.concat(await readPatterns(path, reading));
  }
  if (flags['ignore-case'])
    for (const record of records)
      if (isRule(record) || record.flags) record.flags = withIgnoreCase(record.flags);
  const hasRules = records.some(isRule);
  const [sample] =
    flags.sample === undefined || hasRules ? [] : await readTexts([flags.sample], flags, SAMPLE_LENGTH);
  const set = buildSet<unknown>(records, { ...options, sample });
  const sourceOf = sourcesOf(records, set.problems);
  const describe = (index: number): string => {
    const path = paths[firstIndices.findLastIndex((first) => first <= index)];
    const [isQuery, source] = [isRule(records[index]), abbreviate(sourceOf(index))];
    return placed(
      path !== undefined ? nameOf(path) : isQuery ? '--when' : '-e',
      lineOf(records[index]),
      isQuery ? source : `/${source}/`,
    );
  };
  reportProblems({ set, describe }, flags, skip);
  if (flags.sample !== undefined && set instanceof RuleSet) {
    let total = 0;
    for await (const { batch, size } of readForRules([flags.sample], { set, describe }, flags)) {
      set.runner.leafRunners.learnFrom(batch as FieldBatch);
      total += size;
      if (total > SAMPLE_LENGTH) break;
    }
  }
  return { set, describe };
}
