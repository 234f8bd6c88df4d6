// The public types of joins.
import type { CompileOptions, Detail, Match, Text } from '../common/types.js';

export type { Detail };

/** Documents are the left side, and patterns the right. */
export type How = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/** Which of a document's matches count: all, those of the pattern that `first` gives, or those that `extract` gives. */
export type Picking = 'all' | 'first' | 'longest';

/** The options of `compile` apply where the patterns are not compiled yet. */
export interface JoinOptions<D, H extends How = How, T extends Detail | undefined = Detail | undefined>
  extends CompileOptions {
  /** Default 'inner'. */
  how?: H;
  /** Where a document's text is, or its texts. Default: the document itself, or else its field `text`. */
  text?: keyof D | readonly (keyof D & string)[] | ((document: D) => Text | null | undefined);
  /** Default 'all'. */
  pick?: Picking;
  /** 'count' adds `row.count`; 'first' and 'all' add `row.matches`. */
  detail?: T;
}

/** How far a join has come. */
export interface Progress {
  /** Documents whose rows have all been taken, and the UTF-8 bytes of their texts. */
  readonly documents: number;
  readonly bytes: number;
  readonly rows: number;
  /** Threads at work besides the calling one. */
  readonly workers: number;
}

/** The options of `joinAsync`. */
export interface JoinAsyncOptions<D, H extends How = How, T extends Detail | undefined = Detail | undefined>
  extends JoinOptions<D, H, T> {
  /** A number of threads; 0 is the calling thread. The default, 'auto', starts some once a job proves long. */
  workers?: number | 'auto';
  signal?: AbortSignal;
  /** Called about ten times a second, and once more after the last row. */
  onProgress?: (progress: Progress) => void;
}

interface Pair<D, P> {
  document: D;
  documentIndex: number;
  pattern: P;
  patternIndex: number;
}

interface LoneDocument<D> {
  document: D;
  documentIndex: number;
  pattern: null;
  patternIndex: null;
}

interface LonePattern<P> {
  document: null;
  documentIndex: null;
  pattern: P;
  patternIndex: number;
}

interface RowsByHow<D, P> {
  inner: Pair<D, P>;
  left: Pair<D, P> | LoneDocument<D>;
  right: Pair<D, P> | LonePattern<P>;
  full: Pair<D, P> | LoneDocument<D> | LonePattern<P>;
  semi: LoneDocument<D>;
  anti: LoneDocument<D>;
}

type Details<T> = T extends 'count'
  ? { count: number }
  : T extends 'first' | 'all'
    ? { matches: Match[] }
    : unknown;

/** An absent side is null. */
export type Row<D, P, H extends How = How, T extends Detail | undefined = undefined> = RowsByHow<D, P>[H] &
  Details<T>;
