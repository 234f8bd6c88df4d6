// Settings that change speed and never an answer. Tests shrink them to reach every path on small texts.
import { NONE } from '../common/int-list.js';

export interface Tuning {
  /** Memory for an automaton's table, and the most with which each state gets a row. A larger one is packed. */
  readonly denseBytes: number;
  readonly rowBytes: number;
  /** Whether the kernel runs as JavaScript even where there is WebAssembly. */
  readonly plainTwin: boolean;
  /** The text that is scanned before the table is made. */
  readonly warmUpBytes: number;
  /** The one way in which a scanner with a skip filter reads its text, or NONE for the cheapest. */
  readonly heldGear: number;
  /** Steps that a probe may take on one side of a hit. */
  readonly probeSteps: number;
  /** The words past which its program is at first cut short. */
  readonly programWords: number;
  /** How far past a block of text it may read. */
  readonly probeReach: number;
  /** In a longer document, gaps are dear enough for reserve companions to count. */
  readonly reserveBytes: number;
  /** What the plan takes the sweep to cost, as a multiple of plan/costs, and the memory for its states. */
  readonly sweepPrice: number;
  readonly sweepBytes: number;
  /** The first block of a document. Blocks then grow, so that an early answer wastes little scanning. */
  readonly firstBlock: number;
  /** The first part of a batch, after which the plan may change. Parts then grow. */
  readonly firstPart: number;
  /** How far hits may go toward the cost of running the engine on the whole document, before it is run. */
  readonly hitAllowance: number;
  /** The same for the hits of all patterns, against the naive loop. */
  readonly loopAllowance: number;
  /** The least work between two plans, in multiples of the cost of planning. */
  readonly patience: number;
  /** What a second scan, for shapes, must save per byte. */
  readonly shapeScanCost: number;
  /** From this many words that must be a whole text, a hash table takes them. */
  readonly minWholeTexts: number;
  /** The windows that one document may have before they are saved on. */
  readonly maxWindows: number;
  /** How many documents' length of a pattern's matches `extract` passes over before it marks their starts. */
  readonly passOverAllowance: number;
}

export const DEFAULT_TUNING: Tuning = {
  denseBytes: 48 << 20,
  rowBytes: 6 << 20,
  plainTwin: false,
  warmUpBytes: 1 << 15,
  heldGear: NONE,
  probeSteps: 2000,
  programWords: 4096,
  probeReach: 4096,
  reserveBytes: 1024,
  sweepPrice: 1,
  sweepBytes: Infinity,
  firstBlock: 2048,
  firstPart: 1 << 17,
  hitAllowance: 0.4,
  loopAllowance: 1,
  patience: 1,
  shapeScanCost: 2,
  minWholeTexts: 256,
  maxWindows: 1 << 16,
  passOverAllowance: 16,
};
