// Gives a kernel a memory: in WebAssembly if it can, and else for its plain twin.
import { Memory } from './machine.js';

/** The part of the WebAssembly global that is used here; Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number }) => { readonly buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

/** Pages that are never touched cost nothing. A memory never grows, since V8 checks every typed array in a thread that has once detached one. */
export interface Instance<Entries> {
  readonly entries: Entries;
  readonly memory: Memory;
  readonly isPlain: boolean;
}

const PAGE_BYTES = 1 << 16;

/** Kernels compare addresses as signed integers. */
export const MAX_MEMORY_BYTES = 2 ** 31 - PAGE_BYTES;

export class Kernel<Entries> {
  private module: object | undefined;

  /** `binary` is in base64. `host` has each `@host` function that the entries reach. */
  constructor(
    private readonly binary: string | undefined,
    private readonly entries: Entries,
    private readonly host: object = {},
  ) {}

  /** Undefined where WebAssembly or its address space is not to be had. */
  compiled(bytes: number): Instance<Entries> | undefined {
    if (bytes > MAX_MEMORY_BYTES) return undefined;
    const pages = Math.ceil(bytes / PAGE_BYTES);
    try {
      this.module ??= new WebAssembly.Module(Buffer.from(this.binary ?? '', 'base64'));
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      const { exports } = new WebAssembly.Instance(this.module, { env: { memory }, host: this.host });
      return { entries: exports as Entries, memory: new Memory(memory.buffer), isPlain: false };
    } catch {
      return undefined;
    }
  }

  plain(bytes: number): Instance<Entries> {
    return {
      entries: this.entries,
      memory: new Memory(new ArrayBuffer(PAGE_BYTES * Math.ceil(bytes / PAGE_BYTES))),
      isPlain: true,
    };
  }
}
