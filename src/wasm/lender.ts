// Lends a kernel's memory to work that may pause. A thread keeps one of a usual size, and larger or further work has its own.
import type { Instance, Kernel } from './kernel.js';

export class Lender<Entries> {
  private kept: Instance<Entries> | undefined;

  constructor(
    private readonly kernel: Kernel<Entries>,
    private readonly keptBytes: number,
  ) {}

  /** It holds whatever earlier work has left there. */
  borrow(bytes: number): Instance<Entries> {
    const size = Math.max(bytes, this.keptBytes);
    const instance =
      (size === this.keptBytes && this.kept) || this.kernel.compiled(size) || this.kernel.plain(size);
    if (instance === this.kept) this.kept = undefined;
    return instance;
  }

  giveBack(instance: Instance<Entries>): void {
    if (instance.memory.u8.length === this.keptBytes) this.kept = instance;
  }
}
