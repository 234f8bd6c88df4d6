// The command line.
import { parseArgs } from 'node:util';
import { nearest } from '../common/options.js';

/** The command line is wrong. */
export class UsageError extends Error {}

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;
const list = { type: 'string', multiple: true } as const;

const OPTIONS = {
  how: text,
  'invert-match': { ...flag, short: 'v' },
  pick: text,
  detail: text,
  id: text,
  'document-columns': list,
  'pattern-columns': list,
  group: flag,
  totals: flag,
  quiet: { ...flag, short: 'q' },
  format: text,
  output: { ...text, short: 'o' },
  regexp: { ...list, short: 'e' },
  when: list,
  file: { ...list, short: 'f' },
  flags: text,
  'ignore-case': { ...flag, short: 'i' },
  'whole-words': { ...flag, short: 'w' },
  'ignore-accents': flag,
  anchor: text,
  'line-regexp': { ...flag, short: 'x' },
  literal: { ...flag, short: 'F' },
  backtracking: flag,
  'on-invalid': text,
  'pattern-column': text,
  'when-column': text,
  'allow-missing-fields': flag,
  'pattern-format': text,
  text: list,
  'input-format': text,
  encoding: text,
  'no-header': flag,
  quotes: text,
  replacement: text,
  prefer: text,
  all: flag,
  why: text,
  workers: text,
  sample: text,
  help: { ...flag, short: 'h' },
  version: flag,
} as const;

/** Flags of grep and its kin, with what does that here. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  '--word-regexp': '--whole-words',
  '--fixed-strings': '--literal',
  '--count': '--totals',
  '-c': '--totals',
  '--line-number': '--format lines',
  '-n': '--format lines',
  '-H': '--format lines',
  '--color': '--format lines',
  '--only-matching': '--detail all',
  '-l': '--how semi',
  '-P': '--backtracking',
  '-j': '--workers',
  '--threads': '--workers',
  '--type': '--how',
};

export type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

export interface Invocation {
  readonly command: string | undefined;
  /** The files of patterns. */
  readonly patterns: readonly string[];
  readonly documents: readonly string[];
  readonly flags: Flags;
  /** The flags that take one value, and were given another before it. */
  readonly overruled: readonly string[];
}

/** As in grep, what follows -e is a pattern whatever it starts with. So is what follows --replacement a text. */
function joinValues(args: readonly string[]): string[] {
  const joined: string[] = [];
  for (let i = 0; i < args.length; i++) {
    if (args[i] === '--') return [...joined, ...args.slice(i)];
    const name = /^(?:-e|--regexp)$/.test(args[i]) ? '--regexp' : args[i] === '--replacement' && args[i];
    joined.push(name && i + 1 < args.length ? `${name}=${args[++i]}` : args[i]);
  }
  return joined;
}

export function parseArguments(args: string[], commands: readonly string[]): Invocation {
  try {
    const {
      values: flags,
      positionals,
      tokens,
    } = parseArgs({
      args: joinValues(args),
      options: OPTIONS,
      allowPositionals: true,
      tokens: true,
    });
    const named = flags.regexp !== undefined || flags.when !== undefined || flags.file !== undefined;
    const [command, ...files] =
      named && !commands.includes(positionals[0]) ? ['join', ...positionals] : positionals;
    const overruled = Object.entries(flags)
      .filter(
        ([name, last]) =>
          typeof last === 'string' &&
          tokens.some((token) => token.kind === 'option' && token.name === name && token.value !== last),
      )
      .map(([name]) => name);
    const patterns = named ? (flags.file ?? []) : files.splice(0, 1);
    return { command, patterns, documents: files, flags, overruled };
  } catch (error) {
    const [message] = (error as Error).message.split(/\.\s/);
    const unknown = /^Unknown option '(.*)'/.exec(message)?.[1];
    if (unknown === undefined) throw new UsageError(message);
    const meant =
      ELSEWHERE[unknown] ??
      (unknown.startsWith('--') && `--${nearest(unknown.slice(2), Object.keys(OPTIONS))}`);
    throw new UsageError(meant ? `${message}: did you mean ${meant}?` : message);
  }
}

/** The value of a flag that has a fixed set of them, or undefined if it was not given. */
export function choice<T extends string>(
  flags: Flags,
  name: keyof Flags,
  allowed: readonly T[],
): T | undefined {
  const given = flags[name];
  const value = allowed.find((candidate) => candidate === given);
  if (given !== undefined && value === undefined) {
    throw new UsageError(`--${name} must be one of ${allowed.join(', ')}, not "${given}"`);
  }
  return value;
}

/** Refuses each of `names` that was given. */
export function refuse(flags: Flags, names: readonly (keyof Flags)[], reason: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new UsageError(`--${given} ${reason}`);
}
