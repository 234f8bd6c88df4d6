// The scan alone, as a kernel.
import { firstRun, nextRun } from '../../dist/scan/runs.js';
import { scan } from '../../dist/scan/scan.js';
import { fillRows } from '../../dist/scan/table.js';

export const ENTRIES = { scan, fillRows, firstRun, nextRun };
