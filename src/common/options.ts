// Checks of the arguments that users give.
import { isPromise, isUint8Array } from 'node:util/types';

export function describeType(value: unknown): string {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return value.constructor.name;
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

/** `value`, or the first of `allowed` if it is undefined. Anything else is an error that names the option. */
export function oneOf<T>(name: string, value: T | undefined, allowed: readonly T[]): T {
  if (value === undefined) return allowed[0];
  if (allowed.includes(value)) return value;
  const choices = allowed.flatMap((choice) => (choice === undefined ? [] : [JSON.stringify(choice)]));
  throw new TypeError(`${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`);
}

/** A lone text is iterable too, by character or byte, which is never what its caller means. */
export function requireCollection(name: string, value: unknown, allowAsync = false): void {
  const has = (key: symbol): boolean => typeof value === 'object' && value !== null && key in value;
  if (isUint8Array(value) || !(has(Symbol.iterator) || has(Symbol.asyncIterator) || isPromise(value)))
    throw new TypeError(`${name} must be an array or another iterable; put a single one in an array`);
  if (isPromise(value)) throw new TypeError(`${name} is a promise: await it first`);
  if (allowAsync || has(Symbol.iterator)) return;
  const way = name === 'documents' ? 'use joinAsync' : 'gather it into an array first';
  throw new TypeError(`${name} is an async source: ${way}`);
}

/** The number of single edits from `a` to `b`, where swapping neighbours is one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(
        row[j - 1] + 1,
        rows[i - 1][j] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
      );
      if (i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The one of `known` that is most like `name`, if it is at most `within` edits away. */
export function nearest(name: string, known: readonly string[], within = Infinity): string | undefined {
  const given = name.toLowerCase().slice(0, 40);
  const scores = known.map((other) => {
    const lower = other.toLowerCase();
    return within === Infinity && lower.includes(given) ? 0.5 : distance(given, lower);
  });
  const best = Math.min(...scores);
  return best <= within ? known[scores.indexOf(best)] : undefined;
}

/** A service may see any number of different slips, so only so many are remembered. */
const MAX_WARNED = 10_000;
const warned = new Set<string>();

export function warnOnce(message: string): void {
  if (warned.has(message)) return;
  if (warned.size === MAX_WARNED) warned.clear();
  warned.add(message);
  process.emitWarning(message, 'ResieveWarning');
}

/** Names from other libraries, with the option here that they mean. */
const MEANT: readonly (readonly [RegExp, string, string])[] = [
  [/^(?:ignore_?case|case_?(?:in)?sensitive|caseless|nocase|i)$/i, 'flags', "flags: 'i'"],
  [/^multi_?line$/i, 'flags', "flags: 'm'"],
  [/^dot_?all$/i, 'flags', "flags: 's'"],
  [/^(?:type|kind|mode|join(?:_?type)?)$/i, 'how', 'how'],
  [/^(?:words?|word_?boundar(?:y|ies))$/i, 'wholeWords', 'wholeWords'],
  [/^(?:fixed(?:_?strings)?|escape)$/i, 'literal', 'literal'],
  [/^(?:field|column|key|on)$/i, 'text', 'text'],
  [/^(?:threads|concurrency|parallel)$/i, 'workers', 'workers'],
];

/** Warns of an option that is a slip for one of `known`. Other extra fields are the caller's own. */
export function warnOfSlips(options: object, known: readonly string[]): void {
  for (const name of Object.keys(options)) {
    if (known.includes(name)) continue;
    const meant =
      MEANT.find(([symptom, option]) => symptom.test(name) && known.includes(option))?.[2] ??
      nearest(name, known, name.length > 5 ? 2 : 1);
    if (meant) warnOnce(`resieve ignores the option "${name}": use ${meant}`);
  }
}
