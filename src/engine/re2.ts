import { createRequire } from 'node:module';
import type RE2 from 're2';

export type Re2 = RE2;
export type Re2Set = InstanceType<typeof RE2.Set>;

let loaded: typeof RE2 | undefined;

/** The re2 package. It is loaded on first use, so that its failure can come with advice. */
export function re2(): typeof RE2 {
  try {
    loaded ??= createRequire(import.meta.url)('re2') as typeof RE2;
    return loaded;
  } catch (cause) {
    throw new Error(
      'resieve cannot load the native part of the re2 package: it was never built, or built for another ' +
        'version of Node. Run "npm rebuild re2 --ignore-scripts=false" (with pnpm, "pnpm approve-builds"). ' +
        'Without a prebuilt binary, that needs Python, make and a C++ compiler.',
      { cause },
    );
  }
}

/** Why RE2 refuses a pattern, or undefined if it does not. */
export function re2Fault(source: string, flags: string): string | undefined {
  const Engine = re2();
  try {
    new Engine(source, `${flags}u`);
    return undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return error.message;
    throw error;
  }
}
