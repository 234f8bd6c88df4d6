// Compiles a kernel to WebAssembly. src/wasm/machine.ts describes the language.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Assembly } from './assembly.js';
import { Module, Routine } from './modules.js';

declare const WebAssembly: { Module: new (bytes: Uint8Array) => object };

const MACHINE = fileURLToPath(new URL('../../../dist/wasm/machine.js', import.meta.url));

/** The module at `path` has an object `ENTRIES`, of the functions that are to be exported. */
export async function compileKernel(path: string): Promise<Uint8Array> {
  const { names } = await Module.load(resolve(path));
  const entries = Object.keys(names.get('ENTRIES') as object).map((name) => {
    const routine = names.get(name);
    if (routine instanceof Routine) return routine;
    throw new TypeError(`the entry ${name} is no declared function`);
  });
  const binary = new Assembly(await Module.load(MACHINE)).build(entries);
  // At run time, a kernel that does not compile would only be slow.
  new WebAssembly.Module(binary);
  return binary;
}
