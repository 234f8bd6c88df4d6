// Searches one pattern for the cheapest cuts of which every match passes one.
import { around, cutBefore, enter, type Place } from '../../analysis/address.js';
import { EndingFinder, type Endings } from '../../analysis/endings.js';
import type { Cut, Path } from '../../analysis/path.js';
import { type Run, runCut } from '../../analysis/runs.js';
import { LETTERS } from '../../analysis/symbols.js';
import { MAX_LITERAL_LENGTH } from '../../sample/count.js';
import type { Frequencies, Gram } from '../../sample/frequencies.js';
import type { Node, Repeat } from '../../syntax/tree.js';
import { PROBED_HIT, RUN_CHECK, SHORT_LITERAL, STATE_BYTE } from '../costs.js';

/** Literals, with their expected hits and cost per byte of text. */
export interface Literals {
  readonly literals: readonly string[];
  readonly rate: number;
  readonly cost: number;
}

/** A match that passes this cut has one of the literals ending just there, or else the run. */
export interface AnchoredCut extends Cut, Literals {
  readonly address: readonly number[];
  readonly run?: Run;
}

/** Every match passes at least one of `cuts`. With an infinite cost, no such cuts were found. */
export interface Cover {
  readonly cuts: readonly AnchoredCut[];
  readonly cost: number;
}

const NO_LITERALS: Literals = { literals: [], rate: 1, cost: Infinity };
const NO_COVER: Cover = { cuts: [], cost: Infinity };

/** The most literals at one cut: room for two digits, or for a few small choices in a row. */
const MAX_WIDTH = 128;

/** About the cost of one long, rare literal. Looking further is not worth the compile time. */
const GOOD_ENOUGH = 16 * STATE_BYTE;

/** A cut this early in a run of plain characters is no better than the next one. */
const MIN_RUN = 8;

/** Visits allowed for a pattern and for each of its characters: time stays linear in its length. A branch that comes after they are spent gets no literal. */
const BASE_ALLOWANCE = 20_000;
const ALLOWANCE_PER_CHAR = 100;

export class CoverSearch {
  private readonly finder: EndingFinder;

  /** Without `anyCut`, covers are of literals within the match: no runs, and nothing from lookarounds. */
  constructor(
    private readonly frequencies: Frequencies,
    patternLength: number,
    private readonly anyCut: boolean,
  ) {
    this.finder = new EndingFinder(frequencies.symbols, BASE_ALLOWANCE + ALLOWANCE_PER_CHAR * patternLength);
  }

  /** The cheapest cover with its cuts in the items of `place`, from the one at `first` on. */
  cover(place: Place, first = 0): Cover {
    const { items } = place;
    if (first === items.length) return this.atCut(place, first);
    let best = NO_COVER;
    const consider = (cover: Cover): void => {
      if (cover.cost < best.cost) best = cover;
    };
    // Plain text comes first: it is the quickest to judge and usually ends the search.
    for (let i = first, run = 0; i < items.length && best.cost > GOOD_ENOUGH; i++) {
      run = this.isPlainChar(items[i]) ? run + 1 : 0;
      if (run >= MIN_RUN || (run > 0 && !this.isPlainChar(items[i + 1]))) consider(this.atCut(place, i + 1));
    }
    for (let i = first; i < items.length && best.cost > GOOD_ENOUGH; i++) {
      const node = items[i];
      if (this.isPlainChar(node) || (node.kind === 'assertion' && items.length > 1)) continue;
      if (node.kind === 'repeat' && this.anyCut) consider(this.atRun(node, place, i));
      consider(this.inside(place, i, best.cost));
      consider(this.atCut(place, i + 1));
    }
    return best;
  }

  private isPlainChar(node: Node | undefined): boolean {
    return node?.kind === 'char' && this.frequencies.symbols.ofChar(node)?.length === 1;
  }

  /** A cover within one item, if it has one that costs less than `bound`. */
  private inside(place: Place, index: number, bound: number): Cover {
    const node = place.items[index];
    if ((node.kind === 'repeat' && node.min > 0) || (node.kind === 'look' && !node.negated && this.anyCut))
      return this.cover(enter(place, index, 0));
    if (node.kind !== 'choice') return NO_COVER;
    const covers: Cover[] = [];
    let cost = 0;
    for (let branch = 0; branch < node.branches.length; branch++) {
      const cover = this.cover(enter(place, index, branch));
      covers.push(cover);
      cost += cover.cost;
      if (cost >= bound) return NO_COVER;
    }
    return { cuts: covers.flatMap((cover) => cover.cuts), cost };
  }

  private atCut(place: Place, index: number): Cover {
    const { before, after } = cutBefore(place, index);
    const { literals, rate, cost } = this.grow('', this.frequencies.empty, [before], MAX_WIDTH);
    return { cuts: [{ before, after, address: [...place.way, index, 0], literals, rate, cost }], cost };
  }

  private atRun(repeat: Repeat, place: Place, index: number): Cover {
    const { before, after } = around(place, index);
    const cut = runCut(repeat, before, after);
    if (!cut) return NO_COVER;
    const { bytes, length } = cut.run;
    const share = this.frequencies.shareOf(bytes);
    // Like bytes cluster, in words and in numbers, so a run is likelier than its length suggests.
    const rate = share ** (length / 2);
    const cost = RUN_CHECK / Math.max(1, length * (1 - share)) + rate * PROBED_HIT;
    return { cuts: [{ ...cut, address: [...place.way, index, 1], literals: [], rate, cost }], cost };
  }

  /** The cheapest of `text` itself and the at most `width` longer literals that end in it. */
  private grow(start: string, startGram: Gram, startPaths: readonly Path[], width: number): Literals {
    const { frequencies, finder } = this;
    let best: Literals = NO_LITERALS;
    let text = start;
    let gram = startGram;
    // As long as only one character can come before, there is no choice but where to stop.
    for (let paths = startPaths; ; ) {
      const cost = this.costOf(gram);
      if (cost < best.cost) best = { literals: [text], rate: gram.rate, cost };
      const leastCost = (gram.length + 1) * STATE_BYTE;
      if (gram.length === MAX_LITERAL_LENGTH || best.cost <= leastCost) return best;
      const endings = finder.endings(paths);
      if (!endings || endings.chars.length > width || endings.chars.length * leastCost >= best.cost)
        return best;
      if (endings.chars.length !== 1) return this.branch(text, gram, endings, width, best);
      text = String.fromCodePoint(endings.chars[0]) + text;
      gram = frequencies.prepend(endings.chars[0], gram);
      paths = endings.rests[0];
    }
  }

  /** The literals for each of `endings` before `text`, if together they are cheaper than the `best` so far. */
  private branch(
    text: string,
    gram: Gram,
    { chars, rests }: Endings,
    width: number,
    best: Literals,
  ): Literals {
    const longer = { literals: [] as string[], rate: 0, cost: 0 };
    for (let i = 0; i < chars.length; i++) {
      const next = this.frequencies.prepend(chars[i], gram);
      const grown = this.grow(String.fromCodePoint(chars[i]) + text, next, rests[i], width / chars.length);
      longer.literals.push(...grown.literals);
      longer.rate += grown.rate;
      longer.cost += grown.cost;
      if (longer.cost >= best.cost) return best;
    }
    return longer;
  }

  private costOf({ rate, length, bytes }: Gram): number {
    const isShort = this.frequencies.symbols === LETTERS && bytes < SHORT_LITERAL.length;
    return length > 0
      ? rate * PROBED_HIT + length * STATE_BYTE + (isShort ? SHORT_LITERAL[bytes] : 0)
      : Infinity;
  }
}
