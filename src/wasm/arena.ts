// The memories that a thread's sets share. Each reserves up to 10 GiB of address space, so no set has one of its own.
import type { Instance } from './kernel.js';

/** The room for plots in an arena, unless one needs more. */
const ARENA_BYTES = 16 << 20;

/** With more, the oldest is given up. So a thread reserves 1.25 TiB at most, of the 128 that a process has. */
export const MAX_ARENAS = 128;

/** A round lasts until new owners have taken so much. An arena is then given up if less than this share of it was in use. */
const ROUND_BYTES = 32 << 20;
const LEAST_IN_USE = 1 / 4;

const CACHE_LINE = 64;

/** What a plot loses of its room by giving so many bytes. */
export const roomFor = (bytes: number): number => CACHE_LINE * Math.ceil(bytes / CACHE_LINE);

/** A memory: first the work space, at fixed addresses, and then what its owners take, one after another. */
interface Arena<Entries> {
  readonly instance: Instance<Entries>;
  readonly register: Register;
  used: number;
}

/** What is known of an arena without keeping it alive. */
interface Register {
  /** Undefined once it has been given up. */
  homes: WeakMap<Ticket, unknown> | undefined;
  owners: number;
  /** The bytes of all its plots, and of those that have been used in this round. */
  taken: number;
  inUse: number;
}

export interface Ticket {
  readonly register: Register;
  bytes: number;
  /** The latest in which it was used. */
  round: number;
}

export class NoRoom extends RangeError {}

/** One owner's share of an arena. It grows into the room that all of them have left. */
export class Plot<Entries = unknown> {
  constructor(
    private readonly arena: Arena<Entries>,
    private readonly onTake: (bytes: number) => void,
  ) {}

  get instance(): Instance<Entries> {
    return this.arena.instance;
  }

  get room(): number {
    return roomIn(this.arena);
  }

  /** The address of so many zeroed bytes, at the start of a cache line. @throws NoRoom */
  take(bytes: number): number {
    const size = roomFor(bytes);
    if (size > this.room) throw new NoRoom(`a plot has no room for ${size} bytes`);
    this.arena.used += size;
    this.onTake(size);
    return this.arena.used - size;
  }

  /** The same for words, and it gives a word. */
  takeWords(count: number): number {
    return this.take(4 * count) >> 2;
  }

  /** Copies `array` in. Gives the index of its first item in the view of its type. */
  put(array: Uint8Array | Uint16Array | Int32Array): number {
    const address = this.take(array.byteLength);
    this.instance.memory.u8.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address / array.BYTES_PER_ELEMENT;
  }
}

const roomIn = ({ instance, used }: Arena<unknown>): number => instance.memory.u8.length - used;

/**
 * An owner holds only a ticket, and its *home*, which is all that refers to its plot, is found through a weak map.
 * So an arena is freed when its last owner is gone, and also when it is given up, however long its owners lie idle.
 * Those then ask for new plots. A few owners must not keep the plots of many that are gone. Only use tells them
 * apart: in a loop that never waits, no finalizer runs and a WeakRef keeps its target.
 */
export class Arenas<Entries, Home> {
  /** The oldest first. */
  private registers: Register[] = [];
  private open: Arena<Entries> | undefined;
  private round = 0;
  private roundLeft = ROUND_BYTES;
  /**
   * The weak map costs a tenth of a call on a short text, so its latest answer is kept. That one home may outlive its
   * owner, until the next claim. It is always in the open arena, so it is a small one and keeps no other alive.
   */
  private latest: Ticket | undefined = undefined;
  private latestHome: Home | undefined = undefined;

  constructor(
    private readonly workBytes: number,
    private readonly instantiate: (bytes: number) => Instance<Entries>,
  ) {}

  homeOf(ticket: Ticket): Home | undefined {
    return ticket === this.latest ? this.latestHome : this.lookUp(ticket);
  }

  private lookUp(ticket: Ticket): Home | undefined {
    const { register } = ticket;
    if (ticket.round !== this.round) register.inUse += ticket.bytes;
    ticket.round = this.round;
    const home = register.homes?.get(ticket) as Home | undefined;
    if (register === this.open?.register) {
      this.latest = ticket;
      this.latestHome = home;
    }
    return home;
  }

  /**
   * Has `build` make a home on a plot with so much room. An owner that is not new brings no round nearer its
   * end, so that sets which take turns all come to keep their plots.
   */
  claim(room: number, isNew: boolean, build: (plot: Plot<Entries>) => Home): Ticket {
    this.latest = undefined;
    this.latestHome = undefined;
    if (this.roundLeft <= 0) this.endRound();
    const arena = this.open && roomIn(this.open) >= room ? this.open : this.add(room);
    const { register } = arena;
    const ticket = { register, bytes: 0, round: this.round };
    const plot = new Plot(arena, (bytes) => {
      ticket.bytes += bytes;
      register.taken += bytes;
      register.inUse += bytes;
      if (isNew) this.roundLeft -= bytes;
    });
    register.owners++;
    register.homes?.set(ticket, build(plot));
    if (room <= ARENA_BYTES) this.open = arena;
    return ticket;
  }

  private add(room: number): Arena<Entries> {
    const instance = this.instantiate(this.workBytes + Math.max(room, ARENA_BYTES));
    if (this.registers.length === MAX_ARENAS) this.giveUp(this.registers[0]);
    const register = { homes: new WeakMap(), owners: 0, taken: 0, inUse: 0 };
    this.registers.push(register);
    return { instance, register, used: this.workBytes };
  }

  /** An arena with one owner holds nothing but what that needs. */
  private endRound(): void {
    for (const register of this.registers) {
      if (register.owners > 1 && register.inUse < LEAST_IN_USE * register.taken) this.giveUp(register);
      register.inUse = 0;
    }
    this.round++;
    this.roundLeft = ROUND_BYTES;
  }

  private giveUp(register: Register): void {
    register.homes = undefined;
    this.registers = this.registers.filter((other) => other !== register);
    if (this.open?.register === register) this.open = undefined;
  }
}
