// Gathers the uses of literals, and lays out the way from each literal to the patterns that wait for it.
import type { Run } from '../analysis/runs.js';
import { LETTERS, SHAPES, type Symbols } from '../analysis/symbols.js';
import type { Automaton } from '../automaton/automaton.js';
import { type Built, buildAutomaton } from '../automaton/build.js';
import { buildFilter } from '../automaton/filter.js';
import { IntList, NONE } from '../common/int-list.js';
import { LIMITS } from '../common/limits.js';
import type { Steps } from '../common/steps.js';
import { TextListBuilder } from '../common/text-list.js';
import { WordBit, type Words } from '../patterns/words.js';
import { gateOfWord } from './choose/gates.js';
import { Opening } from './choose/starts.js';
import type { Companion, Waiting } from './choose/triggers.js';
import type { WordLiterals } from './choose/word-literals.js';
import { Entry, EntryBit, Head, HeadBit, type SetPlan } from './plan.js';

type Dispatch = Pick<
  SetPlan,
  | 'letters'
  | 'shapes'
  | 'runs'
  | 'openings'
  | 'filter'
  | 'omitsReserves'
  | 'dispatch'
  | 'slots'
  | 'cuts'
  | 'companions'
  | 'spelling'
>;

/** From this many entries a record is crowded. */
const CROWD = 3;

const PER_STEP = 4096;

/** The uses of one kind of literal: for each, its text and an entry. A pattern of NONE means that it is only watched. */
class Uses {
  readonly texts: TextListBuilder;
  readonly entries = new IntList();

  constructor(expected = 0) {
    this.texts = new TextListBuilder(expected);
    this.entries.reserve(Entry.Size * expected);
  }

  addEntry(pattern: number, bits: number, cut: number, rest: number): void {
    this.entries.push(pattern);
    this.entries.push(bits);
    this.entries.push(cut);
    this.entries.push(rest);
  }
}

/** Uses, with the number of each one's literal, and for each literal the next shorter one. */
type Numbered = Pick<Built, 'outputOf' | 'shorter'> & { readonly entries: Int32Array };

/** Patterns must be added in ascending order. */
export class DispatchBuilder {
  private readonly letters: Uses;
  private readonly shapes = new Uses();
  private readonly runUses = new Uses();
  private readonly runs: Run[] = [];
  private readonly runOfUse = new IntList();
  private readonly openingUses = new Uses();
  private readonly openingOfUse = new IntList();
  private readonly cuts = new IntList();
  private readonly companions = new IntList();
  /** The places in `companions` that hold a use, until its slot is known. */
  private readonly watches = new IntList();
  /** The uses that are those of reserve companions. */
  private readonly reserves = new Set<number>();

  /** Each pattern is likely to have a use. */
  constructor(patterns: number) {
    this.letters = new Uses(patterns);
  }

  addWord(pattern: number, words: Words, { symbols, first, last, cut }: WordLiterals): void {
    const { starts, bits } = words;
    for (let i = first; i < last; i++) this.letters.texts.addChar(symbols[i]);
    this.letters.texts.endText();
    const before = cut - starts[pattern];
    const after = starts[pattern + 1] - cut;
    const exact = first === 0 && after === 0 && !(bits[pattern] & WordBit.Cased) ? EntryBit.Exact : 0;
    this.letters.addEntry(
      pattern,
      bits[pattern] | EntryBit.Word | exact | gateOfWord(words, pattern, cut),
      cut,
      before | (after << 16),
    );
  }

  /** Each of its entries gets `patternBits`. */
  addTriggers(pattern: number, { triggers, needs }: Waiting, symbols: Symbols, patternBits: number): void {
    const uses = symbols === LETTERS ? this.letters : this.shapes;
    const deferred = needs.length > 0 ? this.addNeeds(needs) : NONE;
    for (const { address, atBoundary, gate, literals, run, openings = [], companion } of triggers) {
      const cut = this.cuts.push(address.length);
      for (const number of address) this.cuts.push(number);
      const bits =
        gate |
        (atBoundary ? EntryBit.AtBoundary : 0) |
        (deferred === NONE ? 0 : EntryBit.Deferred) |
        patternBits;
      const rest = companion ? this.addCompanion(companion) : deferred;
      for (const literal of literals) {
        uses.texts.add(literal);
        uses.addEntry(pattern, bits, cut, rest);
      }
      for (const opening of openings) {
        this.openingOfUse.push(opening);
        this.openingUses.addEntry(pattern, bits, cut, rest);
      }
      if (!run) continue;
      const known = this.runs.findIndex(({ bytes, length }) => bytes === run.bytes && length === run.length);
      this.runOfUse.push(known < 0 ? this.runs.push(run) - 1 : known);
      this.runUses.addEntry(pattern, bits, cut, rest);
    }
  }

  *build(): Steps<Dispatch> {
    const texts = [this.letters.texts.build(), this.shapes.texts.build()];
    const letters = yield* buildAutomaton(texts[0], LETTERS.spellings);
    const shapes = yield* buildAutomaton(texts[1], SHAPES.spellings);
    const unchained = (outputOf: IntList, count: number, { entries }: Uses): Numbered => ({
      outputOf: outputOf.copy(),
      shorter: new Int32Array(count).fill(NONE),
      entries: entries.values,
    });
    const kinds = [
      { ...letters, entries: this.letters.entries.values },
      { ...shapes, entries: this.shapes.entries.values },
      unchained(this.runOfUse, this.runs.length, this.runUses),
      unchained(this.openingOfUse, this.openingOfUse.length > 0 ? Opening.Count : 0, this.openingUses),
    ];
    const slots = kinds.reduce((sum, { shorter }) => sum + shorter.length, 0);
    const uses = kinds.reduce((sum, { outputOf }) => sum + outputOf.length, 0) - this.watches.length;
    const records = new Records(new Int32Array(Head.Size * slots + Entry.Size * uses));
    const [forLetters, forShapes, forRuns, forOpenings] = [
      yield* records.add(kinds[0]),
      yield* records.add(kinds[1]),
      yield* records.add(kinds[2]),
      yield* records.add(kinds[3]),
    ];
    const companions = this.companions.copy();
    for (const at of this.watches.copy()) companions[at] = letters.outputOf[companions[at]];
    const filtered = this.withoutReserves(forLetters.examples, letters.outputOf);
    const filter = yield* buildFilter(texts[0], filtered, LETTERS.spellings);
    return {
      letters: yield* leadingTo(forLetters.offsets, letters.automaton),
      shapes: yield* leadingTo(forShapes.offsets, shapes.automaton),
      runs: this.runs.map((run, i) => ({ ...run, output: forRuns.offsets[i] })),
      openings: forOpenings.offsets,
      filter,
      omitsReserves: filter !== undefined && filtered.length < forLetters.examples.length,
      dispatch: records.words,
      slots,
      cuts: this.cuts.copy(),
      companions,
      spelling: [forLetters, forShapes].map(({ examples }, i) => ({ texts: texts[i], examples })),
    };
  }

  /** Those `examples` whose literal has some other use than in a reserve. */
  private withoutReserves(examples: Int32Array, outputOf: Int32Array): Int32Array {
    if (this.reserves.size === 0) return examples;
    const isNeeded = new Uint8Array(examples.length);
    for (let use = 0; use < outputOf.length; use++) if (!this.reserves.has(use)) isNeeded[outputOf[use]] = 1;
    return examples.filter((_, literal) => isNeeded[literal]);
  }

  private addCompanion({ literals, direction, distance, sameLine, isReserve }: Companion): number {
    const offset = this.companions.push(Number(direction === 'forward'));
    this.companions.push(Number(sameLine));
    this.companions.push(Number(isReserve));
    this.companions.push(Math.min(distance, LIMITS.documentBytes));
    this.watch(literals, isReserve);
    return offset;
  }

  private addNeeds(needs: Waiting['needs']): number {
    const offset = this.companions.push(needs.length);
    for (const literals of needs) this.watch(literals, false);
    return offset;
  }

  private watch(literals: readonly string[], isReserve: boolean): void {
    this.companions.push(literals.length);
    for (const literal of literals) {
      const use = this.letters.texts.add(literal);
      this.watches.push(this.companions.push(use));
      if (isReserve) this.reserves.add(use);
      this.letters.addEntry(NONE, 0, 0, 0);
    }
  }
}

/** Makes the automaton's outputs the offsets of their records. */
function* leadingTo(offsets: Int32Array, automaton: Automaton): Steps<Automaton> {
  const { outputs } = automaton;
  yield* inSteps(outputs.length, (from, to) => {
    for (let state = from; state < to; state++)
      if (outputs[state] !== NONE) outputs[state] = offsets[outputs[state]];
  });
  return automaton;
}

/** Calls `work` on one stretch of `[0, count)` after another. A plain function is optimised sooner and better than a generator. */
function* inSteps(count: number, work: (from: number, to: number) => void): Steps<void> {
  for (let from = 0; from < count; from += PER_STEP, yield) work(from, Math.min(count, from + PER_STEP));
}

class Records {
  private used = 0;
  private slots = 0;

  constructor(readonly words: Int32Array) {}

  /** A counting sort of the entries by literal. Gives each literal's record, and one use of it. */
  *add({ outputOf, shorter, entries }: Numbered): Steps<{ offsets: Int32Array; examples: Int32Array }> {
    const { words } = this;
    const [offsets, examples] = [new Int32Array(shorter.length), new Int32Array(shorter.length)];
    const watched = new Uint8Array(shorter.length);
    /** By literal: its number of entries, and then where the next one goes. To read that from its record would miss the cache twice. */
    const places = new Int32Array(shorter.length);
    yield* inSteps(outputOf.length, (from, to) => {
      for (let use = from; use < to; use++) {
        examples[outputOf[use]] = use;
        if (entries[Entry.Size * use] === NONE) watched[outputOf[use]] = 1;
        else places[outputOf[use]]++;
      }
    });
    yield* inSteps(shorter.length, (from, to) => {
      for (let literal = from; literal < to; literal++) {
        offsets[literal] = this.addHead(
          places[literal],
          shorter[literal] === NONE ? NONE : offsets[shorter[literal]],
          watched[literal] === 1,
        );
        places[literal] = offsets[literal] + Head.Size;
      }
    });
    yield* inSteps(outputOf.length, (from, to) => {
      for (let use = from; use < to; use++) {
        if (entries[Entry.Size * use] === NONE) continue;
        const entry = places[outputOf[use]];
        places[outputOf[use]] = entry + Entry.Size;
        for (let word = 0; word < Entry.Size; word++) words[entry + word] = entries[Entry.Size * use + word];
      }
    });
    return { offsets, examples };
  }

  /** Returns a record with room for `count` entries. */
  private addHead(count: number, shorter: number, isWatched: boolean): number {
    const { words, used: record } = this;
    const inherited = shorter === NONE ? 0 : words[shorter + Head.Bits] & HeadBit.EndsWatched;
    words[record + Head.Shorter] = shorter;
    words[record + Head.Slot] = this.slots++;
    words[record + Head.Bits] =
      (isWatched ? HeadBit.Watched | HeadBit.EndsWatched : inherited) | (count < CROWD ? 0 : HeadBit.Crowded);
    this.used += Head.Size + Entry.Size * count;
    words[record + Head.End] = this.used;
    return record;
  }
}
