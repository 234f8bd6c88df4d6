// Loads the re2 package.
import type RE2 from 're2';
import { isSyntaxError } from '../common/errors.js';
import { load } from '../common/load.js';
import { onTrial } from './cache-budget.js';

export type Re2 = RE2;

let loaded: typeof RE2 | undefined;

function adviceOn(cause: unknown): string {
  const runtime = ['Bun', 'Deno'].find((name) => name.toLowerCase() in process.versions);
  if (runtime)
    return `resieve needs the re2 package, which does not load on ${runtime}: run it on Node 20 or later.`;
  if (/^Cannot find module 're2'/.test(String((cause as Error).message)))
    return 'resieve cannot find the re2 package. Beside a bundle, install it and leave it external.';
  return (
    'resieve cannot load the native part of the re2 package: it was never built, or built for another ' +
    'version of Node. Run "npm rebuild re2 --ignore-scripts=false" (with pnpm, "pnpm approve-builds"). ' +
    'Without a prebuilt binary, that needs Python, make and a C++ compiler.'
  );
}

/** The re2 package. It is loaded on first use, so that its failure can come with advice. */
export function re2(): typeof RE2 {
  try {
    loaded ??= load('re2') as typeof RE2;
    return loaded;
  } catch (cause) {
    throw new Error(adviceOn(cause), { cause });
  }
}

export function re2Version(): string {
  re2();
  return load('re2/package.json').version;
}

/** Why RE2 refuses a pattern, or undefined if it does not. */
export function re2Fault(source: string, flags: string): string | undefined {
  const Engine = re2();
  try {
    onTrial(() => new Engine(source, `${flags}u`));
    return undefined;
  } catch (error) {
    if (isSyntaxError(error)) return error.message;
    throw error;
  }
}
