// The memory of the kernel that reads queries. It moves to a larger one as its table of texts grows.
import { BINARIES } from '../../wasm/binaries.js';
import { type Instance, Kernel } from '../../wasm/kernel.js';
import { Lender } from '../../wasm/lender.js';
import { Cell, HOST } from './kernel/host.js';
import { ENTRIES } from './kernel/terms.js';
import { Token } from './kernel/tokens.js';

export type QueryMemory = Instance<typeof ENTRIES>;

/** So many queries can be read at once. */
export const MAX_QUERIES = 128;

/**
 * A memory's *room* is the words that its cells and entries may take, a power of two. The slots and the tokens have as
 * many each, and the queries and their code a quarter each.
 */
const BYTES_PER_ROOM = 4 * 3.5;
const FIRST_ROOM = 1 << 15;
const GROWTH = 16;
const MAX_ROOM = 1 << 27;

/** No unit of a query adds more than this to the entries or to the tokens. */
const WORDS_PER_UNIT = Token.Size;

const FIRST_SLOT_WORDS = 1 << 10;

const MEMORIES = new Lender(new Kernel(BINARIES.queries, ENTRIES, HOST), BYTES_PER_ROOM * FIRST_ROOM);

function borrow(room: number): QueryMemory {
  const instance = MEMORIES.borrow(BYTES_PER_ROOM * room);
  const { i32 } = instance.memory;
  i32[Cell.Slots] = room;
  i32[Cell.Tokens] = 2 * room;
  i32[Cell.Queries] = 3 * room;
  i32[Cell.Units] = 3 * room + MAX_QUERIES;
  i32[Cell.Code] = 3.25 * room;
  return instance;
}

/** Its table is empty. */
export function firstMemory(): QueryMemory {
  const instance = borrow(FIRST_ROOM);
  const { i32 } = instance.memory;
  i32.fill(0, FIRST_ROOM, FIRST_ROOM + FIRST_SLOT_WORDS).fill(0, Cell.SlotWords, Cell.Size);
  i32[Cell.SlotWords] = FIRST_SLOT_WORDS;
  i32[Cell.End] = Cell.Size;
  i32[Cell.Seed] = (Math.random() * 2 ** 32) | 0;
  return instance;
}

const wordsFor = ({ memory: { i32 } }: QueryMemory, length: number): number =>
  i32[Cell.End] + WORDS_PER_UNIT * (length + 1);

export const hasRoom = (instance: QueryMemory, length: number): boolean =>
  wordsFor(instance, length) <= instance.memory.i32[Cell.Slots];

/** One with the same entries, and room for queries of `length` units. Its slots are yet to be filled. */
export function largerMemory(old: QueryMemory, length: number): QueryMemory {
  const { i32 } = old.memory;
  let room = i32[Cell.Slots];
  while (room < wordsFor(old, length)) room *= GROWTH;
  const instance = borrow(Math.min(room, MAX_ROOM));
  instance.memory.i32.set(i32.subarray(Cell.SlotWords, i32[Cell.End]), Cell.SlotWords);
  giveBack(old);
  return instance;
}

export const giveBack = (instance: QueryMemory): void => MEMORIES.giveBack(instance);
