// A reading kernel's memory: the bytes that it reads, and room for what it writes.
import { copyBytes } from '../../text/copy.js';
import type { Instance, Kernel } from '../../wasm/kernel.js';

/** The addresses below this are the kernel's own. */
export const INPUT = 4096;

/** Vectors may be read and written this far past an end. The bytes after a copied input are zeros. */
const MARGIN = 64;

/** A kernel is not worth loading for less than this in all, and one for more than that at once is not kept. */
const WARM_UP_BYTES = 1 << 12;
const USUAL_BYTES = 1 << 21;
const KEPT_BYTES = 1 << 25;

export interface Loaded<Entries> {
  readonly functions: Entries;
  readonly bytes: Buffer;
  readonly words: Int32Array;
  /** Where the bytes are: at INPUT, unless they lie in a buffer from `allocate`. */
  readonly input: number;
  /** Where there is room for four times the input. */
  readonly output: number;
}

const bytesFor = (capacity: number): number => INPUT + 5 * capacity + 4 * MARGIN;

function loaded<Entries>(
  { entries, memory }: Instance<Entries>,
  input: number,
  end: number,
): Loaded<Entries> {
  const output = MARGIN * Math.ceil(end / MARGIN + 1);
  return { functions: entries, bytes: memory.bytes, words: memory.i32, input, output };
}

export class Workspace<Entries> {
  private kept: Instance<Entries> | undefined;
  private capacity = 0;
  private seen = 0;
  private readonly allocated = new WeakMap<object, { instance: Instance<Entries>; end: number }>();

  constructor(private readonly kernel: Kernel<Entries>) {}

  /** A buffer in a memory of its own, whose bytes `load` then leaves where they are. */
  allocate(length: number): Buffer {
    const instance = this.kernel.compiled(bytesFor(length));
    if (!instance) return Buffer.allocUnsafeSlow(length);
    this.allocated.set(instance.memory.bytes.buffer, { instance, end: INPUT + length });
    return instance.memory.bytes.subarray(INPUT, INPUT + length);
  }

  /** Valid until the next call. Undefined if the caller is to do the work by Node's own means. */
  load(input: Buffer): Loaded<Entries> | undefined {
    const own = this.allocated.get(input.buffer);
    if (own) return loaded(own.instance, input.byteOffset, own.end);
    this.seen += input.length;
    if (this.seen < WARM_UP_BYTES) return undefined;
    let instance = this.kept;
    if (input.length > this.capacity) {
      const capacity = input.length > KEPT_BYTES ? input.length : Math.max(USUAL_BYTES, 2 * input.length);
      instance = this.kernel.compiled(bytesFor(capacity));
      if (input.length <= KEPT_BYTES) [this.kept, this.capacity] = [instance, capacity];
    }
    if (!instance) return undefined;
    const { bytes } = instance.memory;
    const end = copyBytes(input, bytes, INPUT);
    bytes.fill(0, end, end + MARGIN);
    return loaded(instance, INPUT, end);
  }
}
