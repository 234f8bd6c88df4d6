// Compiles each kernel of dist/ to WebAssembly, and writes that into dist/wasm/binaries.js.
import { writeFileSync } from 'node:fs';
import { compileKernel } from './compile.js';

/** By name: the module whose `ENTRIES` are the kernel's functions. */
const KERNELS = {
  sieve: 'dist/sieve/kernel/sift.js',
  automaton: 'dist/automaton/grow.js',
  sample: 'dist/sample/count.js',
  queries: 'dist/rules/read/kernel/terms.js',
  waits: 'dist/rules/rarest.js',
  accents: 'dist/text/unaccented.js',
  newlines: 'dist/io/bytes/newlines.js',
  lineEnds: 'dist/io/text/line-ends.js',
  escapes: 'dist/io/formats/escapes.js',
  json: 'dist/io/formats/json/kernel.js',
  paths: 'dist/io/formats/json/paths.js',
  escaper: 'dist/rows/escaper.js',
};

const binaries: Record<string, string> = {};
for (const [name, path] of Object.entries(KERNELS))
  binaries[name] = Buffer.from(await compileKernel(path)).toString('base64');
writeFileSync('dist/wasm/binaries.js', `export const BINARIES = ${JSON.stringify(binaries, null, 2)};\n`);
