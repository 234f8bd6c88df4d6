// A kernel: inner loops in WebAssembly, which has vector instructions and no bounds checks.
import { compileKernel } from './compile.js';

/** The part of the WebAssembly global that is used here; Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number }) => Memory;
  Instance: new (module: object, imports: object) => { exports: Functions };
};

export interface Memory {
  readonly buffer: ArrayBuffer;
}

export type Functions = Readonly<Record<string, (...numbers: number[]) => number>>;

/** A kernel's functions with a memory of their own. Pages that are never touched cost nothing. */
export interface Instance {
  readonly functions: Functions;
  readonly memory: ArrayBuffer;
}

const PAGE_BYTES = 1 << 16;

/** Kernels compare addresses as signed integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;

/**
 * Undefined where WebAssembly or its address space is not to be had: the caller then runs its plain
 * twin. A memory never grows, since V8 checks every typed array in a thread that has once detached one.
 */
export function newMemory(bytes: number): Memory | undefined {
  if (bytes > MAX_BYTES) return undefined;
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return undefined;
  }
}

export class Kernel {
  private module: object | undefined;

  /** `source` is in the language of compile.ts. It is asked for at the first use. */
  constructor(private readonly source: () => string) {}

  /** Its functions, working on `memory`. Undefined where WebAssembly cannot be compiled. */
  on(memory: Memory): Functions | undefined {
    try {
      this.module ??= new WebAssembly.Module(compileKernel(this.source()));
      return new WebAssembly.Instance(this.module, { env: { memory } }).exports;
    } catch {
      return undefined;
    }
  }

  /** For a kernel of which a thread has one. */
  instantiate(bytes: number): Instance | undefined {
    const memory = newMemory(bytes);
    const functions = memory && this.on(memory);
    return functions && { functions, memory: memory.buffer };
  }
}

/** Source text: `line` for each number below `count`. */
export function unrolled(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index)).join('\n');
}
