// A kernel: inner loops in WebAssembly, which has vector instructions and no bounds checks.
import { compileKernel } from './compile.js';

/** The part of the WebAssembly global that is used here; Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Functions };
};

export type Functions = Readonly<Record<string, (...numbers: number[]) => number>>;

/** A kernel's functions with a memory of their own. Pages that are never touched cost nothing. */
export interface Instance {
  readonly functions: Functions;
  readonly memory: ArrayBuffer;
}

const PAGE_BYTES = 1 << 16;

/** Kernels compare addresses as signed integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;

export class Kernel {
  private module: object | undefined;

  /** `source` is in the language of compile.ts. It is asked for at the first use. */
  constructor(private readonly source: () => string) {}

  /**
   * Undefined where WebAssembly or its address space is not to be had: the caller then runs its plain
   * twin. A memory never grows, since V8 checks every typed array in a thread that has once detached one.
   */
  instantiate(bytes: number): Instance | undefined {
    if (bytes > MAX_BYTES) return undefined;
    const pages = Math.ceil(bytes / PAGE_BYTES);
    try {
      this.module ??= new WebAssembly.Module(compileKernel(this.source()));
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      const { exports } = new WebAssembly.Instance(this.module, { env: { memory } });
      return { functions: exports, memory: memory.buffer };
    } catch {
      return undefined;
    }
  }
}

/** Source text: `line` for each number below `count`. */
export function unrolled(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index)).join('\n');
}
