// Checks the user's patterns one by one, and gathers them into a catalog.
import { abbreviate } from '../common/display.js';
import { IntList, NONE } from '../common/int-list.js';
import { LIMITS } from '../common/limits.js';
import type { Steps } from '../common/steps.js';
import { TextListBuilder } from '../common/text-list.js';
import type { Problem } from '../common/types.js';
import { re2Property } from '../engine/properties.js';
import { re2Fault } from '../engine/re2.js';
import { adviseOn, adviseOnBoth, faultBeside } from '../syntax/advice.js';
import {
  bareLetterEscapes,
  type Frame,
  markedTree,
  type ParsedPattern,
  parseForRe2,
  parseForRegExp,
} from '../syntax/parse.js';
import { TooDeep } from '../syntax/parser.js';
import { OPAQUE, someNode } from '../syntax/tree.js';
import { Catalog, frameOf } from './catalog.js';
import { forRe2, forRegExp, type RegExpSpec } from './for-engine.js';
import { HeapBudget } from './heap.js';
import { Repeats } from './repeats.js';
import { BadPattern, engineFlags, Flag, type Reading, type Spec, sourceOf, toSpec } from './spec.js';
import { WordsBuilder } from './words.js';

const WORDS_PER_STEP = 256;

export function* checkPatterns(patterns: readonly unknown[], reading: Reading): Steps<Catalog> {
  const builder = new CatalogBuilder(patterns.length, reading);
  for (let index = 0; index < patterns.length; index++) {
    const { size } = builder.trees;
    if (index % WORDS_PER_STEP === 0) builder.repeats.fetch(patterns, index, WORDS_PER_STEP);
    builder.add(patterns[index], index);
    if (builder.trees.size > size || index % WORDS_PER_STEP === 0) yield;
  }
  return builder.build();
}

class CatalogBuilder {
  readonly trees = new Map<number, ParsedPattern>();
  private readonly sources: TextListBuilder;
  private readonly flags = new IntList();
  private readonly firstIndices = new IntList();
  private readonly nextIndices: Int32Array;
  private readonly words: WordsBuilder;
  private readonly problems: Problem[] = [];
  private readonly heap = new HeapBudget();
  readonly repeats: Repeats;

  constructor(
    count: number,
    private readonly reading: Reading,
  ) {
    this.nextIndices = new Int32Array(count).fill(NONE);
    this.sources = new TextListBuilder(count);
    for (const list of [this.flags, this.firstIndices]) list.reserve(count);
    this.repeats = new Repeats(count);
    this.words = new WordsBuilder(reading.anchor, count);
  }

  add(pattern: unknown, index: number): void {
    try {
      const spec = toSpec(pattern, this.reading);
      // On RE2, a text and a RegExp of one source mean the same.
      const kind = this.reading.backtracking ? spec.flags : spec.flags & ~Flag.FromRegExp;
      const latest = this.repeats.latestOf(spec.source, kind, index);
      if (latest === NONE) this.addDistinct(spec, index);
      else this.nextIndices[latest] = index;
      this.repeats.note(index);
    } catch (error) {
      const tooDeep = error instanceof TooDeep;
      if (!tooDeep && !(error instanceof BadPattern)) throw error;
      const message = tooDeep
        ? `groups are nested deeper than the limit of ${LIMITS.nesting}`
        : error.message;
      this.problems.push({ index, source: sourceOf(pattern), message });
    }
  }

  build(): Catalog {
    const { reading, nextIndices, problems } = this;
    const [sources, words, firstIndices] = [
      this.sources.build(),
      this.words.build(),
      this.firstIndices.copy(),
    ];
    const flags = new Uint8Array(this.flags.values.subarray(0, this.flags.length));
    return new Catalog({ reading, sources, flags, firstIndices, nextIndices, words, problems }, this.trees);
  }

  private addDistinct(given: Spec, index: number): void {
    if (given.source.length > LIMITS.patternLength)
      throw new BadPattern(
        `its length of ${given.source.length} is over the limit of ${LIMITS.patternLength}`,
      );
    let spec = forRe2(given, this.reading.ignoreAccents);
    if (this.words.add(spec)) {
      spec = { source: spec.source, flags: spec.flags & ~Flag.Unicode };
      this.heap.spend(index, undefined);
    } else {
      let parsed: ParsedPattern;
      [spec, parsed] = this.parse(given, spec);
      this.words.skip();
      this.trees.set(this.flags.length, parsed);
      this.heap.spend(index, spec.source.length);
    }
    this.sources.add(spec.source);
    this.flags.push(spec.flags);
    this.firstIndices.push(index);
  }

  /** Faults are those of the pattern as `given`, and `bare` is that without its accents, if they are ignored. */
  private parse(given: Spec, bare: Spec): [Spec, ParsedPattern] {
    const bytewise = given.flags & ~Flag.Unicode;
    const [letters, frame] = [engineFlags(bytewise), frameOf(this.reading, bytewise)];
    const readings = [...new Set([given.source, bare.source])].map((source) =>
      parseForRe2(source, letters, frame, re2Property),
    );
    const fault = readings
      .flatMap(({ checks }) => checks)
      .map((check) => re2Fault(check, letters))
      .find(Boolean);
    if (fault === undefined) {
      const { pattern } = readings[readings.length - 1];
      const isOpaque = ({ tree }: Pick<ParsedPattern, 'tree'>): boolean =>
        someNode(tree, (node) => node === OPAQUE);
      if (frame.wholeWords && isOpaque(pattern) && isOpaque(markedTree(pattern, re2Property)))
        throw new BadPattern('it has too many repeats on one operand to be read as a whole word');
      return [
        { source: bare.source, flags: pattern.captures ? bytewise | Flag.HasGroups : bytewise },
        pattern,
      ];
    }
    const spec = forRegExp(given, this.reading.ignoreAccents);
    if (!this.reading.backtracking)
      throw new BadPattern(
        adviseOn(abbreviate(fault), doubtOf(spec, frame), !(given.flags & Flag.FromRegExp)),
      );
    if (typeof spec === 'string') {
      const otherFault = faultBeside(given.source, (standIn) => re2Fault(standIn, letters));
      throw new BadPattern(adviseOnBoth(otherFault && abbreviate(otherFault), abbreviate(spec)));
    }
    return [
      { source: spec.source, flags: spec.flags | Flag.OnRegExp | Flag.HasGroups },
      parseForRegExp(spec.source, engineFlags(spec.flags), frame),
    ];
  }
}

/** Why `backtracking` would not make a pattern that RE2 refuses do what its author means, if there is a reason. */
function doubtOf(spec: RegExpSpec | string, frame: Frame): string | undefined {
  if (typeof spec === 'string') return abbreviate(spec);
  if (spec.doubt || spec.flags & Flag.FromRegExp) return spec.doubt;
  const [letter] = bareLetterEscapes(parseForRegExp(spec.source, engineFlags(spec.flags), frame));
  return letter && `${letter} is only a letter there`;
}
