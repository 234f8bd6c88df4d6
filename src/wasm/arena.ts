// The memories that a thread's sets share. Each reserves up to 10 GiB of address space, so no set has one of its own.
import { type Functions, type Kernel, type Memory, newMemory } from './kernel.js';

/** The room for plots in an arena, unless one needs more. */
const ARENA_BYTES = 16 << 20;

/** With more, the oldest is given up. So a thread reserves 1.25 TiB at most, of the 128 that a process has. */
export const MAX_ARENAS = 128;

const CACHE_LINE = 64;

/** A memory: first the work space, at fixed addresses, and then one plot after another. */
export class Arena {
  readonly bytes: Uint8Array;
  /** The address of the plot whose owner has last set up the work space. */
  user = 0;
  private readonly instances = new Map<Kernel, Functions | undefined>();

  constructor(
    private readonly memory: Memory,
    public used: number,
  ) {
    this.bytes = new Uint8Array(memory.buffer);
  }

  get room(): number {
    return this.bytes.length - this.used;
  }

  functionsOf(kernel: Kernel): Functions | undefined {
    if (!this.instances.has(kernel)) this.instances.set(kernel, kernel.on(this.memory));
    return this.instances.get(kernel);
  }
}

/**
 * An owner holds only a ticket, and its plot is found through a weak map. So an arena is freed when its last
 * owner is gone, and also when it is given up, however long its owners lie idle. Those then ask for new plots.
 */
export class Arenas<Plot> {
  private readonly plots: WeakMap<object, Plot>[] = [];
  private made = 0;
  private open: { arena: Arena; ticket: number } | undefined;

  constructor(private readonly workBytes: number) {}

  plotOf(owner: object, ticket: number): Plot | undefined {
    return this.plots[ticket]?.get(owner);
  }

  /** Has `fill` make a plot of so many zeroed bytes, and returns its ticket. Undefined if there is no memory to be had. */
  claim(
    owner: object,
    bytes: number,
    fill: (arena: Arena, address: number) => Plot | undefined,
  ): number | undefined {
    const size = CACHE_LINE * Math.ceil(bytes / CACHE_LINE);
    const place = this.open && this.open.arena.room >= size ? this.open : this.add(size);
    if (!place) return undefined;
    const { arena, ticket } = place;
    arena.used += size;
    if (!this.open || arena.room > this.open.arena.room) this.open = place;
    const plot = fill(arena, arena.used - size);
    if (plot) this.plots[ticket].set(owner, plot);
    return plot && ticket;
  }

  private add(size: number): { arena: Arena; ticket: number } | undefined {
    const memory = newMemory(this.workBytes + Math.max(size, ARENA_BYTES));
    if (!memory) return undefined;
    const ticket = this.made++ % MAX_ARENAS;
    this.plots[ticket] = new WeakMap();
    if (this.open?.ticket === ticket) this.open = undefined;
    return { arena: new Arena(memory, this.workBytes), ticket };
  }
}
