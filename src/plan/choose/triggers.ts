// Chooses what the scan waits for on one pattern's behalf.
import { topOf } from '../../analysis/address.js';
import { canHold, crossesWords, extentOf, extentOfPath, isEndless } from '../../analysis/extent.js';
import { type Direction, nodesOn } from '../../analysis/path.js';
import type { Run } from '../../analysis/runs.js';
import { LETTERS } from '../../analysis/symbols.js';
import type { Frequencies } from '../../sample/frequencies.js';
import type { ParsedPattern } from '../../syntax/parse.js';
import type { Node, Sequence } from '../../syntax/tree.js';
import { Test } from '../../text/boundaries.js';
import { GAP, HIT } from '../costs.js';
import { type AnchoredCut, type Cover, CoverSearch } from './cover.js';
import { gateOfCut } from './gates.js';
import { openingsOf } from './starts.js';

/**
 * One way for a pattern to match: one of `literals` ends at the cut, AND one of the companion's
 * literals is near. Every match satisfies at least one of the pattern's triggers.
 */
export interface Trigger {
  readonly address: readonly number[];
  /** Whether `\b` stands at the cut. */
  readonly atBoundary: boolean;
  readonly gate: number;
  readonly literals: readonly string[];
  /** If there is one, it takes the place of the literals. */
  readonly run: Run | undefined;
  /** So do these, at the pattern's start: the ways in which a document may open. */
  readonly openings?: readonly number[];
  readonly companion: Companion | undefined;
}

/** Literals beyond a gap, as `b` is for `a` in `a.*b`. Seeing none near saves crossing the gap. */
export interface Companion {
  readonly literals: readonly string[];
  readonly direction: Direction;
  /** One of the literals ends within this many bytes of the cut, and on its line if `sameLine`. */
  readonly distance: number;
  readonly sameLine: boolean;
  /** It would not pay in the brief texts that are expected. So the skip filter leaves it out, and it counts only where that is not used. */
  readonly isReserve: boolean;
}

/** What the scan waits for on a pattern's behalf, and its cost per byte of text: infinite if there is nothing. */
export interface Waiting {
  readonly triggers: readonly Trigger[];
  readonly cost: number;
  /** If there are any, the pattern is run at a document's end, and only if that had a literal of each. */
  readonly needs: readonly (readonly string[])[];
}

const AT_START: Trigger = {
  address: [0, 0],
  atBoundary: false,
  gate: 0,
  literals: [],
  run: undefined,
  companion: undefined,
};

/** A companion is looked up at each hit, so it must be short. */
const MAX_COMPANION_LITERALS = 6;

/** Bounds on the search for companions, which repeats for each cut. */
const MAX_CUTS_WITH_COMPANIONS = 8;
const MAX_COMPANION_NODES = 100;

/** A literal that the sample lacks may still come in bursts, as topics do in longer texts. */
const MIN_RATE = 5e-6;

/** In a text that is shorter than this, a gap is soon crossed. */
const BRIEF_BYTES = 400;

const MIN_GAP_BYTES = 64;

/** How much dearer a cover may be for lying after an endless gap. */
const LATE_COVER_PREMIUM = 30;

/** A hit is expected in a text of `textBytes`. */
export function chooseTriggers(
  { tree, source, engine }: ParsedPattern,
  frequencies: Frequencies,
  textBytes: number,
): Waiting {
  const inLetters = frequencies.symbols === LETTERS;
  const { cuts, cost } = chooseCover(tree, new CoverSearch(frequencies, source.length, true));
  // RegExp may never come back from a text that its literal would have spared it.
  const atStart = inLetters && (engine === 're2' || cost === Infinity) && openingsOf(tree, frequencies, cost);
  if (atStart)
    return { triggers: [{ ...AT_START, openings: atStart.openings }], cost: atStart.cost, needs: [] };
  if (cost === Infinity) return { triggers: [], cost, needs: [] };
  const needs = inLetters ? needsOf(tree, frequencies) : [];
  const hasGaps =
    inLetters && needs.length === 0 && tree.some((node) => node.kind === 'choice' || isGap(node));
  const search = hasGaps && cuts.length <= MAX_CUTS_WITH_COMPANIONS && new CoverSearch(frequencies, 0, false);
  // A probe may give up in a gap, and then only a companion spares RegExp the text.
  const isReserve = textBytes < BRIEF_BYTES && engine === 're2';
  const triggers = cuts.map((cut) => {
    const [next] = nodesOn(cut.after, 'forward', 1);
    return {
      address: cut.address,
      atBoundary: next?.kind === 'assertion' && next.test === Test.Boundary,
      gate: cut.run ? 0 : gateOfCut(cut),
      literals: cut.literals,
      run: cut.run,
      companion: search
        ? (companionOf(cut, 'forward', search, isReserve) ?? companionOf(cut, 'backward', search, isReserve))
        : undefined,
    };
  });
  return { triggers, cost, needs };
}

const literalsOf = ({ cuts }: Cover): string[] => [...new Set(cuts.flatMap((cut) => cut.literals))];

/** The literals of each lookaround that reads across a gap, as in `(?=.*red)(?=.*kite)`. A probe would take long there. */
function needsOf(tree: Sequence, frequencies: Frequencies): string[][] {
  const bodies = tree.flatMap((node) =>
    node.kind === 'look' && !node.negated && node.body.some(isGap) ? [node.body] : [],
  );
  if (bodies.length < 2) return [];
  const search = new CoverSearch(frequencies, 0, false);
  const covers = bodies.map((body) => search.cover(topOf(body)));
  return covers.filter(({ cost }) => cost < Infinity).map(literalsOf);
}

/** The scan knows all that came before a hit but little of what follows, so `(?s)a.*b` waits for b. */
function chooseCover(tree: Sequence, search: CoverSearch): Cover {
  const best = search.cover(topOf(tree));
  const start = tree.findLastIndex((node) => node.kind === 'repeat' && isEndless(extentOf(node))) + 1;
  if (start === 0) return best;
  const late = search.cover(topOf(tree), start);
  return late.cost < LATE_COVER_PREMIUM * best.cost ? late : best;
}

/** A long repeat that runs through words and spaces alike. */
function isGap(node: Node): boolean {
  if (node.kind !== 'repeat' || node.max < 3) return false;
  const extent = extentOf(node);
  return extent.maxLength >= MIN_GAP_BYTES && crossesWords(extent);
}

function companionOf(
  cut: AnchoredCut,
  direction: Direction,
  search: CoverSearch,
  isReserve: boolean,
): Companion | undefined {
  if (cut.run) return undefined;
  const path = direction === 'forward' ? cut.after : cut.before;
  const nodes = nodesOn(path, direction, MAX_COMPANION_NODES);
  const gap = nodes.findIndex(isGap);
  if (gap < 0) return undefined;
  const beyond = nodes.slice(gap + 1);
  const { cuts, cost } = search.cover(topOf(direction === 'forward' ? beyond : beyond.reverse()));
  const literals = literalsOf({ cuts, cost });
  const hits = HIT * cuts.reduce((sum, { rate }) => sum + rate, 0);
  if (cost === Infinity || literals.length > MAX_COMPANION_LITERALS) return undefined;
  if (hits > GAP * Math.max(cut.rate, MIN_RATE)) return undefined;
  const extent = extentOfPath(path, direction);
  return { literals, direction, distance: extent.maxLength, sameLine: !canHold(extent, 0x0a), isReserve };
}
