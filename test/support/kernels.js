import { fileURLToPath } from 'node:url';
import { compileKernel } from '../../build/tools/kernels/compile.js';
import { Kernel } from '../../dist/wasm/kernel.js';

/** The kernel of a test's own module, which exports ENTRIES and perhaps HOST. */
export async function kernelAt(url) {
  const { ENTRIES, HOST } = await import(url);
  return new Kernel(Buffer.from(await compileKernel(fileURLToPath(url))).toString('base64'), ENTRIES, HOST);
}
