// Runs the patterns that wait for no hit, on every document.
import { extentOfSequence } from '../analysis/extent.js';
import type { ParsedPattern } from '../syntax/parse.js';
import type { Subject } from '../text/subject.js';
import { Cached } from './cache-budget.js';
import type { Engines } from './engines.js';
import { type Re2Set, re2 } from './re2.js';

/** Counts the calls of engines. */
interface Tally {
  engineCall(pattern: number, bytes: number, share?: number): void;
}

/** It is told of each pattern that matches, and wants none from its limit on. */
interface Listener {
  readonly limit: number;
  matched(pattern: number): void;
}

/** More patterns in one RE2.Set make its states multiply; fewer are not worth the pass. */
const MAX_GROUP = 32;
const MIN_GROUP = 3;

/** The way that seems slower still gets this share of the time, in case the text changes. */
const TRIAL_SHARE = 1 / 32;

/** Bytes that a call's fixed cost is worth, and the number of bytes after which old timings count half. */
const CALL_BYTES = 100;
const HALF_LIFE_BYTES = 1 << 24;

interface Timing {
  time: number;
  bytes: number;
}

/**
 * Patterns that one RE2.Set can run in a single pass. That is not always quicker: a set reads to the
 * end where single patterns stop at a match, and its states can outgrow its cache. So both ways are
 * timed, and the quicker gets most of the documents.
 */
class Group {
  private set: Cached<Re2Set> | null;
  private readonly together: Timing = { time: 0, bytes: 0 };
  private readonly apart: Timing = { time: 0, bytes: 0 };

  constructor(
    readonly members: readonly number[],
    private readonly engines: Engines,
  ) {
    const patterns = members.map(engines.parsed);
    const make = (): Re2Set => new (re2().Set)(patterns.map(withInlineFlags), 'u');
    this.set =
      members.length < MIN_GROUP
        ? null
        : new Cached(
            patterns.map(({ tree }) => tree),
            make,
          );
  }

  match(subject: Subject, listener: Listener, tally: Tally | undefined): void {
    if (this.set === null) return void this.matchApart(subject, listener, tally);
    const timing = this.nextWay();
    const start = performance.now();
    if (timing === this.apart || !this.matchTogether(subject, listener, tally))
      this.matchApart(subject, listener, tally);
    timing.time += performance.now() - start;
    timing.bytes += subject.bytes.length + CALL_BYTES;
    if (timing.bytes > HALF_LIFE_BYTES) {
      for (const old of [this.together, this.apart])
        Object.assign(old, { time: old.time / 2, bytes: old.bytes / 2 });
    }
  }

  private nextWay(): Timing {
    const { together, apart } = this;
    const setIsQuicker = together.time * apart.bytes <= apart.time * together.bytes;
    const [quicker, slower] = setIsQuicker ? [together, apart] : [apart, together];
    return slower.time < quicker.time * TRIAL_SHARE ? slower : quicker;
  }

  private matchApart(subject: Subject, listener: Listener, tally: Tally | undefined): void {
    for (const pattern of this.members) {
      if (pattern >= listener.limit) break;
      tally?.engineCall(pattern, subject.bytes.length);
      if (this.engines.of(pattern).test(subject)) listener.matched(pattern);
    }
  }

  /** Returns false if the set does not compile or runs out of memory. It is then not tried again. */
  private matchTogether(subject: Subject, listener: Listener, tally: Tally | undefined): boolean {
    const { members, engines } = this;
    const { bytes } = subject;
    if (tally) for (const pattern of members) tally.engineCall(pattern, bytes.length, 1 / members.length);
    let found: number[];
    try {
      found = (this.set as Cached<Re2Set>).run(bytes.length, (set) => set.match(bytes));
    } catch {
      this.set = null;
      return false;
    }
    for (const member of found) {
      const pattern = members[member];
      if (
        pattern < listener.limit &&
        (!engines.parsed(pattern).wholeWords || engines.of(pattern).test(subject))
      )
        listener.matched(pattern);
    }
    return true;
  }
}

function withInlineFlags({ source, flags }: ParsedPattern): string {
  return flags ? `(?${flags})${source}` : source;
}

/** RE2.Set and single patterns disagree on empty matches inside a character, so those stay single. */
function fitsInSet({ engine, tree }: ParsedPattern): boolean {
  return engine === 're2' && !extentOfSequence(tree).canBeEmpty;
}

/** The patterns that run together. */
export function groupsOf(patterns: Iterable<number>, parsed: (pattern: number) => ParsedPattern): number[][] {
  const [groups, shared]: [number[][], number[]] = [[], []];
  for (const pattern of patterns) {
    if (fitsInSet(parsed(pattern))) shared.push(pattern);
    else groups.push([pattern]);
  }
  const size = Math.ceil(shared.length / Math.ceil(shared.length / MAX_GROUP));
  for (let i = 0; i < shared.length; i += size) groups.push(shared.slice(i, i + size));
  return groups;
}

export class Unfiltered {
  private readonly groups: Group[];

  constructor(patterns: Iterable<number>, engines: Engines) {
    this.groups = groupsOf(patterns, engines.parsed).map((members) => new Group(members, engines));
  }

  match(subject: Subject, listener: Listener, tally?: Tally): void {
    for (const group of this.groups)
      if (group.members[0] < listener.limit) group.match(subject, listener, tally);
  }
}
