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

/** A memory's *room* is the words that its cells and entries may take, a power of two. In rooms, where the other regions start. */
const STARTS = { slots: 1, tokens: 2, queries: 3, code: 3.25, end: 3.5 };
const BYTES_PER_ROOM = 4 * STARTS.end;
const FIRST_ROOM = 1 << 15;

/** Up to this room it moves seldom. Past that, address space may be short, and it only doubles. */
const CHEAP_ROOM = 1 << 23;
const GROWTH = 16;

/** Within `LIMITS`, the entries take up to 61 million words, and one more query 50 million. */
const MAX_ROOM = 1 << 27;

/** No unit of a query adds more than this to the entries or to the tokens. */
const WORDS_PER_UNIT = Token.Size;

const FIRST_SLOT_WORDS = 1 << 10;

const MEMORIES = new Lender(new Kernel(BINARIES.queries, ENTRIES, HOST), BYTES_PER_ROOM * FIRST_ROOM);

function borrow(room: number): QueryMemory {
  const instance = MEMORIES.borrow(BYTES_PER_ROOM * room);
  const { i32 } = instance.memory;
  i32[Cell.Slots] = STARTS.slots * room;
  i32[Cell.Tokens] = STARTS.tokens * room;
  i32[Cell.Queries] = STARTS.queries * room;
  i32[Cell.Units] = STARTS.queries * room + MAX_QUERIES;
  i32[Cell.Code] = STARTS.code * room;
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
  let room = Math.min(CHEAP_ROOM, GROWTH * i32[Cell.Slots]);
  while (room < wordsFor(old, length)) room *= 2;
  const instance = borrow(Math.min(room, MAX_ROOM));
  instance.memory.i32.set(i32.subarray(Cell.SlotWords, i32[Cell.End]), Cell.SlotWords);
  giveBack(old);
  return instance;
}

export const giveBack = (instance: QueryMemory): void => MEMORIES.giveBack(instance);
