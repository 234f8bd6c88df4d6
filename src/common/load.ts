// Loads a module when it is first needed. Each of these would take some milliseconds of every start.
import { createRequire } from 'node:module';

interface Modules {
  'node:crypto': typeof import('node:crypto');
  'node:os': typeof import('node:os');
  'node:util': typeof import('node:util');
  'node:v8': typeof import('node:v8');
  'node:worker_threads': typeof import('node:worker_threads');
  re2: unknown;
  're2/package.json': { readonly version: string };
}

/** In a CommonJS bundle, `import.meta` is empty. */
export const load = <Name extends keyof Modules>(name: Name): Modules[Name] =>
  createRequire(import.meta.url ?? __filename)(name);
