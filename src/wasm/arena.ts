// The memories that a thread's sets share. Each reserves up to 10 GiB of address space, so no set has one of its own.
import { type Functions, type Kernel, type Memory, newMemory } from './kernel.js';

/** The room for plots in an arena, unless one needs more. */
const ARENA_BYTES = 16 << 20;

/** With more, the oldest is given up. So a thread reserves 1.25 TiB at most, of the 128 that a process has. */
export const MAX_ARENAS = 128;

/** A round lasts until new owners have claimed so much. An arena is then given up if less than this share of it was in use. */
const ROUND_BYTES = 32 << 20;
const LEAST_IN_USE = 1 / 4;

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

/** What is known of an arena without keeping it alive. */
interface Register<Plot> {
  /** Undefined once it has been given up. */
  plots: WeakMap<Ticket<Plot>, Plot> | undefined;
  /** The bytes of all its plots, of its first, and of those that have been used in this round. */
  claimed: number;
  readonly first: number;
  inUse: number;
}

export interface Ticket<Plot> {
  readonly register: Register<Plot>;
  readonly bytes: number;
  /** The latest in which it was used. */
  round: number;
}

interface Place<Plot> {
  readonly arena: Arena;
  readonly register: Register<Plot>;
}

/**
 * An owner holds only a ticket, and its plot is found through a weak map. So an arena is freed when its last
 * owner is gone, and also when it is given up, however long its owners lie idle. Those then ask for new plots.
 * A few owners must not keep the plots of many that are gone. Only use tells them apart: in a loop that never
 * waits, no finalizer runs and a WeakRef keeps its target.
 */
export class Arenas<Plot> {
  /** The oldest first. */
  private registers: Register<Plot>[] = [];
  private open: Place<Plot> | undefined;
  private round = 0;
  private roundLeft = ROUND_BYTES;

  constructor(private readonly workBytes: number) {}

  plotOf(ticket: Ticket<Plot>): Plot | undefined {
    const { register } = ticket;
    if (ticket.round !== this.round) register.inUse += ticket.bytes;
    ticket.round = this.round;
    return register.plots?.get(ticket);
  }

  /**
   * Has `fill` make a plot of so many zeroed bytes. Undefined if there is no memory to be had. An owner
   * that is not new brings no round nearer its end, so that sets which take turns all come to keep their plots.
   */
  claim(
    bytes: number,
    isNew: boolean,
    fill: (arena: Arena, address: number) => Plot | undefined,
  ): Ticket<Plot> | undefined {
    const size = CACHE_LINE * Math.ceil(bytes / CACHE_LINE);
    if (this.roundLeft <= 0) this.endRound();
    if (isNew) this.roundLeft -= size;
    const place = this.open && this.open.arena.room >= size ? this.open : this.add(size);
    if (!place) return undefined;
    const { arena, register } = place;
    arena.used += size;
    register.claimed += size;
    register.inUse += size;
    if (!this.open || arena.room > this.open.arena.room) this.open = place;
    const plot = fill(arena, arena.used - size);
    const ticket = { register, bytes: size, round: this.round };
    if (plot) register.plots?.set(ticket, plot);
    return plot && ticket;
  }

  private add(size: number): Place<Plot> | undefined {
    const memory = newMemory(this.workBytes + Math.max(size, ARENA_BYTES));
    if (!memory) return undefined;
    if (this.registers.length === MAX_ARENAS) this.giveUp(this.registers[0]);
    const register = { plots: new WeakMap(), claimed: 0, first: size, inUse: 0 };
    this.registers.push(register);
    return { arena: new Arena(memory, this.workBytes), register };
  }

  /** An arena with one plot holds nothing but what its owner needs. */
  private endRound(): void {
    for (const register of this.registers) {
      if (register.claimed > register.first && register.inUse < LEAST_IN_USE * register.claimed)
        this.giveUp(register);
      register.inUse = 0;
    }
    this.round++;
    this.roundLeft = ROUND_BYTES;
  }

  private giveUp(register: Register<Plot>): void {
    register.plots = undefined;
    this.registers = this.registers.filter((other) => other !== register);
    if (this.open?.register === register) this.open = undefined;
  }
}
