import { getHeapStatistics } from 'node:v8';
import { abbreviate } from '../common/display.js';
import { LIMITS } from '../common/limits.js';
import type { Problem } from '../common/types.js';
import { re2Property } from '../engine/properties.js';
import { re2Fault } from '../engine/re2.js';
import { regExpFault } from '../engine/regexp-engine.js';
import { adviseOn } from '../syntax/advice.js';
import { type Anchor, type ParsedPattern, parseForRe2, parseForRegExp } from '../syntax/parse.js';
import { TooDeep } from '../syntax/parser.js';
import { BadPattern, type Spec, sourceOf, toSpec } from './spec.js';

/** Bytes of heap at the peak of planning. Running out of heap would abort the process. */
const HEAP_PER_PATTERN = 1400;
const HEAP_PER_CHAR = 20;

/** The part of the heap's limit that holds only short-lived objects. */
const YOUNG_HEAP = 48 << 20;

export interface CatalogOptions {
  readonly flags: string;
  readonly anchor: Anchor;
  readonly backtracking: boolean;
}

/**
 * The user's patterns, checked and parsed. Identical ones become one *distinct* pattern, and all that
 * comes after works on those. They are numbered in order of first appearance.
 */
export class Catalog {
  readonly distinct: ParsedPattern[] = [];
  /** For each distinct pattern, the indices at which the user gave it, ascending. */
  readonly indices: number[][] = [];
  readonly problems: Problem[] = [];
  /** By the user's index; null for a bad pattern. */
  readonly specs: (Spec | null)[] = [];
  /** Whether distinct pattern n is simply the user's pattern n. */
  readonly oneToOne: boolean;

  private heapLeft = getHeapStatistics().heap_size_limit - YOUNG_HEAP;

  constructor(
    patterns: readonly unknown[],
    private readonly options: CatalogOptions,
  ) {
    const known = new Map<string, number[]>();
    patterns.forEach((pattern, index) => {
      try {
        const spec = toSpec(pattern, options.flags);
        const key = `${spec.flags}/${spec.pattern}`;
        const indices = known.get(key);
        if (indices) indices.push(index);
        else known.set(key, this.add(spec, index));
        this.specs.push(spec);
      } catch (error) {
        const tooDeep = error instanceof TooDeep;
        if (!tooDeep && !(error instanceof BadPattern)) throw error;
        const message = tooDeep
          ? `groups are nested deeper than the limit of ${LIMITS.nesting}`
          : error.message;
        this.specs.push(null);
        this.problems.push({ index, source: sourceOf(pattern), message });
      }
    });
    this.oneToOne = this.distinct.length === patterns.length;
  }

  private add(spec: Spec, index: number): number[] {
    this.distinct.push(this.parse(spec));
    this.heapLeft -= HEAP_PER_PATTERN + HEAP_PER_CHAR * spec.pattern.length;
    if (this.heapLeft < 0) {
      throw new RangeError(
        `the patterns up to index ${index} need more memory than Node's heap has: raise --max-old-space-size, or split them into several sets`,
      );
    }
    const indices = [index];
    this.indices.push(indices);
    return indices;
  }

  private parse({ pattern: source, flags }: Spec): ParsedPattern {
    if (source.length > LIMITS.patternLength) {
      throw new BadPattern(`its length of ${source.length} is over the limit of ${LIMITS.patternLength}`);
    }
    const { anchor, backtracking } = this.options;
    const bytewise = flags.replace('u', '');
    const { pattern, checks } = parseForRe2(source, bytewise, anchor, re2Property);
    const fault = checks.map((check) => re2Fault(check, bytewise)).find(Boolean);
    if (fault === undefined) return pattern;
    // The u flag must not make an error of a pattern that is valid without it.
    const regExpFlags = flags !== bytewise && regExpFault(source, flags) === undefined ? flags : bytewise;
    const otherFault = regExpFault(source, regExpFlags);
    if (backtracking && otherFault === undefined) return parseForRegExp(source, regExpFlags, anchor);
    throw new BadPattern(adviseOn(abbreviate(fault), otherFault));
  }
}
