// Builds the automaton breadth first. A state stands for a stretch of the sorted literals, which is
// sorted by one more character when its turn comes, so no trie is held beside the result.
import { IntList, NONE } from '../common/int-list.js';
import type { Steps } from '../common/steps.js';
import { codePointIn, type TextList } from '../common/text-list.js';
import { type Alphabet, makeAlphabet, type Spellings } from './alphabet.js';
import { type Automaton, ROOT, step } from './automaton.js';

export interface Built {
  /** Its outputs number the distinct literals, shortest first. */
  readonly automaton: Automaton;
  /** For each literal as given, its output. */
  readonly outputOf: Int32Array;
  /** By output: that of the longest other literal that ends it, or NONE. */
  readonly shorter: Int32Array;
}

/** The literals `order[from .. to)`, which have been alike so far, and the state for that. */
interface Branch {
  readonly from: number;
  readonly to: number;
  state: number;
}

/** One spelling of the character that leads to a branch. All lead to one state, so case costs no cross product. */
interface Way {
  readonly encoding: readonly number[];
  readonly branch: Branch;
}

const STATES_PER_STEP = 256;
const LITERALS_PER_STEP = 1 << 14;

/** Up to this many literals are sorted by insertion. */
const FEW = 12;

/** `literals` are not empty, and are written in the first spelling of their characters. */
export function* buildAutomaton(literals: TextList, spellings: Spellings): Steps<Built> {
  return yield* new Builder(literals, yield* makeAlphabet(literals, spellings)).build();
}

class Builder {
  private readonly automaton: Automaton;
  private readonly outputOf: Int32Array;
  private readonly shorter = new IntList();
  private states = 1;
  private edges = 0;

  /** For each literal in turn: its code points, and then its index as a negative number. */
  private readonly chars: Int32Array;
  /** For each literal, where its next character is in `chars`, and at the same places that character. */
  private readonly order: Int32Array;
  private readonly keys: Int32Array;
  /** For the states of the next depth: [from, to]. A state inside a character has `inside` instead. */
  private queue = new IntList();
  private readonly inside = new Map<number, { ways: Way[]; offset: number }>();

  constructor(
    private readonly literals: TextList,
    private readonly alphabet: Alphabet,
  ) {
    const { classes, width, bound } = alphabet;
    const count = literals.ends.length;
    this.outputOf = new Int32Array(count);
    this.chars = new Int32Array(literals.units.length + count);
    this.order = new Int32Array(count);
    this.keys = new Int32Array(count);
    // The unused ends of these are never touched, and so take no memory.
    this.automaton = {
      classes,
      width,
      outputs: new Int32Array(bound),
      fallbacks: new Int32Array(bound),
      firstEdges: new Int32Array(bound + 1),
      labels: new Uint8Array(bound),
      targets: new Int32Array(bound),
      longest: 0,
    };
    this.automaton.outputs[ROOT] = NONE;
  }

  *build(): Steps<Built> {
    const longest = yield* this.spellOut();
    const { automaton } = this;
    this.enqueue(0, this.order.length);
    for (let state = ROOT; state < this.states; ) {
      const { values, length } = this.queue;
      this.queue = new IntList();
      for (let at = 0; at < length; at += 2, state++) {
        const [from, to] = [values[at], values[at + 1]];
        if (to - from > FEW) yield* this.sortMany(from, to);
        else this.sortFew(from, to);
        this.expand(state, from, to);
        if (state % STATES_PER_STEP === 0) yield;
      }
    }
    const { states, edges } = this;
    return {
      automaton: {
        ...automaton,
        outputs: automaton.outputs.subarray(0, states),
        fallbacks: automaton.fallbacks.subarray(0, states),
        firstEdges: automaton.firstEdges.subarray(0, states + 1),
        labels: automaton.labels.subarray(0, edges),
        targets: automaton.targets.subarray(0, edges),
        longest,
      },
      outputOf: this.outputOf,
      shorter: this.shorter.copy(),
    };
  }

  /** Fills `chars`, and returns the most bytes that a literal can take. */
  private *spellOut(): Steps<number> {
    const { units, ends } = this.literals;
    const { chars } = this;
    let longest = 0;
    for (let literal = 0, at = 0, out = 0; literal < ends.length; literal++) {
      this.order[literal] = out;
      this.keys[literal] = codePointIn(units, at);
      let bytes = 0;
      while (at < ends[literal]) {
        const char = codePointIn(units, at);
        at += char > 0xffff ? 2 : 1;
        bytes += this.alphabet.letters[char].longest;
        chars[out++] = char;
      }
      chars[out++] = ~literal;
      longest = Math.max(longest, bytes);
      if (literal % STATES_PER_STEP === 0) yield;
    }
    return longest;
  }

  private sortFew(from: number, to: number): void {
    const { order, keys } = this;
    for (let i = from + 1; i < to; i++) {
      const place = order[i];
      const key = keys[i];
      let at = i;
      for (; at > from && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
        order[at] = order[at - 1];
      }
      keys[at] = key;
      order[at] = place;
    }
  }

  /** A counting sort, which puts the commonest character first, where a search of the edges meets it soonest. */
  private *sortMany(from: number, to: number): Steps<void> {
    const { order, keys } = this;
    const unsorted = order.slice(from, to);
    const unsortedKeys = keys.slice(from, to);
    const groups = new Map<number, { next: number }>();
    for (let i = 0; i < unsorted.length; i++) {
      const group = groups.get(unsortedKeys[i]);
      if (group) group.next++;
      else groups.set(unsortedKeys[i], { next: 1 });
      if ((i + 1) % LITERALS_PER_STEP === 0) yield;
    }
    let start = from;
    for (const group of [...groups.values()].sort((a, b) => b.next - a.next)) {
      [group.next, start] = [start, start + group.next];
    }
    for (let i = 0; i < unsorted.length; i++) {
      const at = (groups.get(unsortedKeys[i]) as { next: number }).next++;
      order[at] = unsorted[i];
      keys[at] = unsortedKeys[i];
      if ((i + 1) % LITERALS_PER_STEP === 0) yield;
    }
  }

  /** Gives `state` its edges. */
  private expand(state: number, from: number, to: number): void {
    const { keys } = this;
    let ways: Way[] | undefined;
    for (let start = from, end = from; start < to; start = end) {
      const key = keys[start];
      while (end < to && keys[end] === key) end++;
      if (key === NONE) continue;
      const { encodings, size } = this.alphabet.letters[key];
      if (size === 1) this.addBranch(state, encodings[0][0], start, end);
      else {
        const branch = { from: start, to: end, state: NONE };
        ways ??= [];
        for (const encoding of encodings) ways.push({ encoding, branch });
      }
    }
    if (ways) this.follow(state, ways, 0);
    const inside = from === to && this.inside.get(state);
    if (inside) {
      this.inside.delete(state);
      this.follow(state, inside.ways, inside.offset);
    }
    this.automaton.firstEdges[state + 1] = this.edges;
  }

  /** Adds the edges for the byte at `offset` of each of `ways`. */
  private follow(state: number, ways: readonly Way[], offset: number): void {
    const longer: Way[][] = [];
    for (const way of ways) {
      const { encoding, branch } = way;
      const label = encoding[offset];
      if (offset + 1 < encoding.length) {
        const same = longer.find(([other]) => other.encoding[offset] === label);
        if (same) same.push(way);
        else longer.push([way]);
      } else if (branch.state !== NONE) this.addEdge(label, branch.state);
      else branch.state = this.addBranch(state, label, branch.from, branch.to);
    }
    for (const same of longer) {
      const child = this.addBranch(state, same[0].encoding[offset], 0, 0);
      this.inside.set(child, { ways: same, offset: offset + 1 });
    }
  }

  /** Adds a state below `parent`. Its fallback lies earlier in the order, so that one is complete. */
  private addBranch(parent: number, label: number, from: number, to: number): number {
    const { automaton, order, keys, chars } = this;
    const { outputs, fallbacks } = automaton;
    const state = this.states++;
    fallbacks[state] = parent === ROOT ? ROOT : step(automaton, fallbacks[parent], label);
    const shorter = outputs[fallbacks[state]];
    outputs[state] = shorter;
    for (let i = from; i < to; i++) {
      const next = chars[++order[i]];
      keys[i] = Math.max(next, NONE);
      if (next >= 0) continue;
      if (outputs[state] === shorter) outputs[state] = this.shorter.push(shorter);
      this.outputOf[~next] = outputs[state];
    }
    this.addEdge(label, state);
    this.enqueue(from, to);
    return state;
  }

  private addEdge(label: number, target: number): void {
    this.automaton.labels[this.edges] = label;
    this.automaton.targets[this.edges++] = target;
  }

  private enqueue(from: number, to: number): void {
    this.queue.push(from);
    this.queue.push(to);
  }
}
