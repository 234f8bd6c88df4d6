// Where things lie for the sweep: in an arena's work space, and in a plan's plot.
// biome-ignore-all lint/style/useLiteralEnumMembers: each group of registers starts where the one before it ends.
import { PROBE_WORDS, Probe } from '../probe/memory.js';

/** A *group* is up to so many patterns, its *members*, with one program. The groups of a *team* read a text side by side. */
export const GROUP_SIZE = 16;
export const TEAM = 4;

/** Words of the work space, for each group of the team that is reading: the address of its state, and its `Verdicts` so far. */
export const enum Team {
  States = Probe.Size,
  Verdicts = States + TEAM,
  End = Verdicts + TEAM,
}

/** More of them. All the sets of an arena keep their states in one *pool*, which is emptied when it is full. */
export const enum Pool {
  /** The word at which the next state goes, or 0 before the first. */
  Top = Team.End,
  /** It grows each time that the pool is emptied. */
  Generation,
  IsFull,
  /** What marks an instruction in VISITED as seen in this step. */
  Stamp,
  /** What working out steps has cost in the current piece. */
  Work,
  End,
}

/** A *thread* is one way through a group's program: its instruction, its member, and the characters of its run so far. */
export const enum Thread {
  CountMask = 1023,
  MemberShift = 10,
  PcShift = 14,
}

/** No program has so many words, and no state more threads than that. */
export const PROGRAM_WORDS = 1 << 16;
export const MAX_THREADS = 1 << 11;

/** Words, for working out one step: by instruction a stamp, the threads still to follow, and those that have read the character. */
export const VISITED = PROBE_WORDS;
export const PENDING = VISITED + PROGRAM_WORDS;
export const ADVANCED = PENDING + PROGRAM_WORDS + MAX_THREADS;

/** An address: room for a piece of a document that the scan no longer has at hand, and for a character on each side. */
export const PIECE = 4 * (ADVANCED + MAX_THREADS);
export const PIECE_BYTES = 1 << 14;
export const PIECE_MARGIN = 8;

/** Words: the first state with each hash. */
export const HASH_BITS = 14;
export const BUCKETS = (PIECE + PIECE_BYTES + 64) >> 2;

/** The words of a state. Its *row* goes on from `Columns`: for each class of characters, the address of the next state. Its threads follow. */
export const enum State {
  /** The next state with its hash. */
  Next,
  Group,
  /** What assertions can tell of the character before it. */
  Context,
  Threads,
  /**
   * A word for each group of its team, of which only its own is in use. That has a bit for each member that matched just
   * before that character, and from GROUP_SIZE on for each that was in doubt there.
   */
  Verdicts,
  Columns = Verdicts + TEAM,
}

/** The columns that every row has. Those of ASCII follow, and then WIDE_COLUMNS for other characters. */
export const enum Column {
  /** Its step is never kept. It is for the characters that came when no column was left. */
  Spare = State.Columns,
  TextEnd,
  /** Bytes that are no character: those that would continue one, and the others. */
  Stray,
  BadLead,
  Ascii,
}

export const WIDE_COLUMNS = 23;

/**
 * Words: three *sinks*, which are states that are never left. A step leads to the first until it has been worked out.
 * In the second every member is in doubt, and in the third none can match any more.
 */
export const SINK_WORDS = 256;
export const UNKNOWN = BUCKETS + (1 << HASH_BITS);
export const GIVEN_UP = UNKNOWN + SINK_WORDS;
export const DEAD = GIVEN_UP + SINK_WORDS;

/** A power of two, so that the bits of several states together tell whether all are sinks. */
export const POOL = 2 ** Math.ceil(Math.log2(DEAD + SINK_WORDS));
export const POOL_BYTES = 8 << 20;

export const SWEEP_WORDS = POOL + (POOL_BYTES >> 2);

/** So many characters beyond ASCII have their columns at hand. */
export const KNOWN_CHARS = 1 << 12;

/** Words of a plot. Its groups follow, and then the patterns that are in none. */
export const enum Sweep {
  /** The words of a state before its threads. */
  RowWords,
  /** Settings: the words of the pool that it may use, and the length of a document's first piece. */
  PoolWords,
  FirstPiece,
  /** Where its groups end, and those patterns, as offsets from its start. */
  GroupsEnd,
  End,
  /** Two bytes for each of ASCII: four times its column. */
  Columns,
  /** By its last bits, `character << 8 | column`. */
  Known = Columns + 64,
  Groups = Known + KNOWN_CHARS,
}

export const enum Group {
  /** Its place in its team, and the number of its members. */
  Slot,
  Count,
  /** Whether each can match only at a text's start. */
  IsAnchored,
  /** 0 until it is first needed. */
  Program,
  /** The address of its first state, which is good for this generation. */
  Start,
  Generation,
  /** What making its states has cost beyond the engines' runs that they have saved. */
  Debt,
  /** A bit for each member that is not settled in the current document. */
  Open,
  Members,
  Size = Members + GROUP_SIZE,
}
