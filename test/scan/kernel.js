// The scan alone, as a kernel.

import { packStates } from '../../dist/scan/packed.js';
import { fillRows } from '../../dist/scan/rows.js';
import { firstRun, nextRun } from '../../dist/scan/runs.js';
import { scan } from '../../dist/scan/scan.js';

export const ENTRIES = { scan, fillRows, packStates, firstRun, nextRun };
