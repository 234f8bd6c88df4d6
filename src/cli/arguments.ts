import { parseArgs } from 'node:util';

/** The command line is wrong. */
export class UsageError extends Error {}

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;
const list = { type: 'string', multiple: true } as const;

const OPTIONS = {
  how: text,
  detail: text,
  'document-columns': list,
  'pattern-columns': list,
  group: flag,
  format: text,
  output: { ...text, short: 'o' },
  flags: text,
  anchor: text,
  literal: flag,
  backtracking: flag,
  'on-invalid': text,
  'pattern-column': text,
  'pattern-format': text,
  text,
  'input-format': text,
  encoding: text,
  workers: text,
  sample: text,
  help: { ...flag, short: 'h' },
  version: flag,
} as const;

export type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

export interface Invocation {
  readonly command: string | undefined;
  readonly patterns: string | undefined;
  readonly documents: readonly string[];
  readonly flags: Flags;
}

export function parseArguments(args: string[]): Invocation {
  try {
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    const [command, patterns, ...documents] = positionals;
    return { command, patterns, documents, flags: values };
  } catch (error) {
    throw new UsageError((error as Error).message.split(/\.\s/)[0]);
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

export function commaSeparated(values: readonly string[] = []): string[] {
  return values.flatMap((value) => value.split(',').map((name) => name.trim())).filter(Boolean);
}
