// Builds an automaton: lays out the memory in which the kernel grows it, and takes the result from there.
import { NONE } from '../common/int-list.js';
import type { Steps } from '../common/steps.js';
import type { TextList } from '../common/text-list.js';
import { BINARIES } from '../wasm/binaries.js';
import { type Instance, Kernel } from '../wasm/kernel.js';
import { Lender } from '../wasm/lender.js';
import { NO_MEMORY, use } from '../wasm/machine.js';
import { type Alphabet, makeAlphabet, type Spellings } from './alphabet.js';
import { type Automaton, ROOT } from './automaton.js';
import { ENTRIES, LINE_WORDS, Way, WORK_WORDS, Work } from './grow.js';

export interface Built {
  /** Its outputs number the distinct literals, shortest first. */
  readonly automaton: Automaton;
  /** For each literal as given, its output. */
  readonly outputOf: Int32Array;
  /** By output: that of the longest other literal that ends it, or NONE. */
  readonly shorter: Int32Array;
}

const ITEMS_PER_STEP = 1 << 12;

const MEMORIES = new Lender(new Kernel(BINARIES.automaton, ENTRIES), 1 << 23);

/** For each array of `Work` from the first on, its length in words. */
function sizesOf(
  { units, ends }: TextList,
  { codePoints, letters, encodings, highest, ways, bound }: Alphabet,
): number[] {
  const [count, keys] = [ends.length, Math.max(256, codePoints.length) + 1];
  const given = [(units.length + 1) >> 1, count, highest + 1, letters.length, encodings.length];
  const items = [units.length + count, count + ways, count + ways, Way.Size * ways];
  const sorting = [keys, keys, 2 * Math.max(count, encodings.length)];
  return [
    ...given,
    ...items,
    (bound >> 5) + 1,
    ...sorting,
    2 * bound,
    bound,
    bound,
    bound + 1,
    (bound >> 2) + 5,
    bound + LINE_WORDS,
    count,
    count,
  ];
}

/** `literals` are not empty, and are written in the first spelling of their characters. */
export function* buildAutomaton(literals: TextList, spellings: Spellings): Steps<Built> {
  const alphabet = yield* makeAlphabet(literals, spellings);
  const sizes = sizesOf(literals, alphabet);
  const instance = MEMORIES.borrow(4 * sizes.reduce((sum, words) => sum + words, WORK_WORDS));
  const { entries, memory } = instance;
  const { i32, u8 } = memory;
  layOut(instance, sizes, literals, alphabet);
  const count = literals.ends.length;
  // Between two steps, other work may use another memory.
  for (let first = 0; first < count; first += ITEMS_PER_STEP, yield) {
    use(memory);
    entries.spellOut(first, Math.min(count, first + ITEMS_PER_STEP));
  }
  for (use(memory); entries.expand(ITEMS_PER_STEP); use(memory)) yield;
  use(NO_MEMORY);
  const [states, edges] = [i32[Work.States], i32[Work.Edges]];
  const arrays: Int32Array[] = [];
  for (const [array, length] of [
    [Work.Outputs, states],
    [Work.Fallbacks, states],
    [Work.FirstEdges, states + 1],
    [Work.Targets, edges],
    [Work.OutputOf, count],
    [Work.Shorter, i32[Work.OutputCount]],
  ]) {
    arrays.push(i32.slice(i32[array], i32[array] + length));
    yield;
  }
  const [outputs, fallbacks, firstEdges, targets, outputOf, shorter] = arrays;
  const labels = u8.slice(i32[Work.Labels], i32[Work.Labels] + edges);
  const [{ classes, width }, longest] = [alphabet, i32[Work.Longest]];
  MEMORIES.giveBack(instance);
  return {
    automaton: { classes, width, outputs, fallbacks, firstEdges, labels, targets, longest },
    outputOf,
    shorter,
  };
}

function layOut(
  { memory: { i32, u16 } }: Instance<unknown>,
  sizes: readonly number[],
  { units, ends }: TextList,
  alphabet: Alphabet,
): void {
  for (let array = 0, word = WORK_WORDS; array < sizes.length; word += sizes[array++])
    i32[Work.Units + array] = word;
  i32[Work.Units] *= 2;
  i32[Work.Labels] *= 4;
  u16.set(units, i32[Work.Units]);
  i32.set(ends, i32[Work.Ends]);
  for (const [letter, codePoint] of alphabet.codePoints.entries())
    i32[i32[Work.LetterOf] + codePoint] = letter;
  i32.set(alphabet.letters, i32[Work.Letters]);
  i32.set(alphabet.encodings, i32[Work.Encodings]);
  i32.fill(0, i32[Work.HasOutput], i32[Work.Distinct]);
  i32.set([ends.length, ends.length, i32[Work.Chars], i32[Work.Ways], 1, 0, 0, 0, 0], Work.Literals);
  i32.set([0, ends.length], i32[Work.Stretches]);
  i32[i32[Work.Outputs] + ROOT] = NONE;
  i32[i32[Work.Fallbacks] + ROOT] = ROOT;
  i32[i32[Work.FirstEdges] + ROOT] = 0;
}
