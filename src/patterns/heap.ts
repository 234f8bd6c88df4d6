// Keeps a set within Node's heap, since running out of it would abort the process.
import { load } from '../common/load.js';

/** Bytes of heap at the peak of planning: for a word, for a pattern with a tree, and for each character of that. */
const PER_WORD = 100;
const PER_TREE = 900;
const PER_CHAR = 24;

/** The heap's limit without its young generation, whose size differs between versions of Node. */
function oldSpaceBytes(): number {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;
  const flagged = [...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1];
  const megabytes = Number(flagged ?? load('node:worker_threads').resourceLimits.maxOldGenerationSizeMb ?? 0);
  const limit = load('node:v8').getHeapStatistics().heap_size_limit;
  return Math.min(limit, megabytes > 0 ? megabytes * 2 ** 20 : 0.8 * limit);
}

export class HeapBudget {
  private left: number | undefined;
  private spent = 0;

  spend(index: number, treeLength: number | undefined): void {
    this.spent += treeLength === undefined ? PER_WORD : PER_TREE + PER_CHAR * treeLength;
    if (this.spent < 2 ** 20) return;
    if (this.left === undefined) {
      const limit = oldSpaceBytes();
      // Much of what is in use may be garbage.
      this.left = 0.8 * limit - Math.min(load('node:v8').getHeapStatistics().used_heap_size, limit / 2);
    }
    if (this.spent < this.left) return;
    throw new RangeError(
      `the patterns up to index ${index} need more memory than Node's heap has: raise --max-old-space-size, or split them into several sets`,
    );
  }
}
