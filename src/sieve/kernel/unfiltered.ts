// Kernel: settles the unfiltered patterns of a document. The sweep takes most, a piece of text at a time, and the engines the rest.
import { ENGINE_BYTE, ENGINE_CALL, SWEEP_BYTE, SWEEP_CALL } from '../../plan/costs.js';
import { frame } from '../../probe/probe.js';
import { Scan } from '../../scan/memory.js';
import {
  DEAD,
  GIVEN_UP,
  GROUP_SIZE,
  Group,
  PIECE,
  PIECE_BYTES,
  PIECE_MARGIN,
  Pool,
  Sweep,
  TEAM,
  Team,
} from '../../sweep/memory.js';
import { readPiece } from '../../sweep/read.js';
import { MAX_DEBT, preparePool, startOf } from '../../sweep/states.js';
import { f64, i32, lowestBit, simd } from '../../wasm/machine.js';
import { Cost, Doc, Goal, Job, Plan } from '../memory.js';
import { matched } from './found.js';
import { columnOf, compileGroup, loadPiece, onDocument, tallyHits } from './host.js';

/** A group that has given way to the engines pays off this share of what they cost. */
const REPAID_SHIFT = 5;

/** The bytes of a document count only up to this, which keeps costs within 32 bits. */
const MOST_COUNTED = 1 << 24;

const TEAM_WORDS = TEAM * Group.Size;

/** They go roughly in their order, since a match of one may spare those after it. */
export function runUnfiltered(): void {
  const sweep = i32[Plan.Unfiltered];
  const groupsEnd = sweep + i32[sweep + Sweep.GroupsEnd];
  let apart = groupsEnd;
  for (let team = sweep + Sweep.Groups; team <= groupsEnd; team += TEAM_WORDS) {
    const lowest = team < groupsEnd ? i32[team + Group.Members] : i32[Plan.Patterns];
    for (; apart < sweep + i32[sweep + Sweep.End] && i32[apart] < lowest; apart++) byEngine(i32[apart]);
    if (lowest >= i32[Doc.Limit]) return;
    sweepTeam(sweep, team);
  }
}

function byEngine(pattern: number): void {
  if (pattern < i32[Doc.Limit]) onDocument(pattern);
}

function inDoubt(pattern: number): void {
  if (pattern < i32[Doc.Limit] && i32[Job.Goal] !== Goal.Candidates)
    f64[Cost.Strain] += ENGINE_CALL + ENGINE_BYTE * Math.min(i32[Doc.End] - i32[Doc.Start], MOST_COUNTED);
  byEngine(pattern);
}

/** Pieces grow, so that little is read in vain once all members are settled. @inline */
function sweepTeam(sweep: number, team: number): void {
  let isReading = startTeam(sweep, team);
  let from = i32[Doc.Start];
  for (let size = i32[sweep + Sweep.FirstPiece]; ; size = Math.min(PIECE_BYTES, 4 * size)) {
    const to = from + Math.min(size, i32[Doc.End] - from);
    let end = to;
    if (isReading) {
      const origin = showPiece(from, to);
      i32[Pool.Work] = 0;
      end = readPiece(sweep, origin + from, origin + to, columnOf) - origin;
      f64[Cost.Strain] += i32[Pool.Work];
      if (i32[Job.Tallies]) tally(team, end - from);
    }
    isReading = false;
    for (let group = team; group < team + TEAM_WORDS; group += Group.Size)
      if (i32[group + Group.Open] && settle(group, end - from, Number(end === i32[Doc.End])))
        isReading = true;
    if (!isReading) return;
    from = end;
  }
}

/** Returns whether any of its groups will read the text. The plain twin leaves that to the engines, which are quicker. @inline */
function startTeam(sweep: number, team: number): boolean {
  const canRead = simd.available && i32[Job.Goal] !== Goal.Candidates;
  let isReading = false;
  if (canRead) preparePool();
  for (let group = team; group < team + TEAM_WORDS; group += Group.Size) {
    const count = i32[group + Group.Count];
    const stateWord = Team.States + i32[group + Group.Slot];
    i32[group + Group.Open] = (1 << count) - 1;
    i32[stateWord] = 4 * GIVEN_UP;
    i32[Team.Verdicts + i32[group + Group.Slot]] = 0;
    if (!canRead || count === 0 || i32[group + Group.Debt] > MAX_DEBT) continue;
    if (!i32[group + Group.Program]) i32[group + Group.Program] = compileGroup(group);
    i32[stateWord] = startOf(sweep, group);
    isReading = true;
  }
  return isReading;
}

/** Shows the probe's tests the text from `from` to `to`. Returns what makes a position an address. @inline */
function showPiece(from: number, to: number): number {
  const low = Math.max(i32[Doc.Start], from - PIECE_MARGIN);
  const high = Math.min(i32[Doc.End], to + PIECE_MARGIN);
  let origin = i32[Scan.Origin];
  if (low < Math.max(i32[Scan.Low], i32[Job.From] - i32[Plan.Reach]) || high > i32[Scan.High]) {
    loadPiece(low, high);
    origin = PIECE - low;
  }
  frame(origin, i32[Doc.Start], i32[Doc.End], low, high);
  return origin;
}

/** Acts on a group's verdicts after a piece of so many bytes. Returns whether it must read on. @inline */
function settle(group: number, bytes: number, isLast: number): boolean {
  const slot = i32[group + Group.Slot];
  const verdicts = i32[Team.Verdicts + slot];
  const hasGivenUp = i32[Team.States + slot] === 4 * GIVEN_UP;
  const open = i32[group + Group.Open];
  const doubtful = hasGivenUp ? open : (verdicts >>> GROUP_SIZE) & open;
  const members = group + Group.Members;
  for (let found = (verdicts | doubtful) & open; found; found &= found - 1) {
    const member = lowestBit(found);
    if ((doubtful >> member) & 1) inDoubt(i32[members + member]);
    else if (i32[Job.Goal] === Goal.Where) onDocument(i32[members + member]);
    else matched(i32[members + member]);
  }
  const length = hasGivenUp ? Math.min(i32[Doc.End] - i32[Doc.Start], MOST_COUNTED) : bytes;
  const saved = i32[group + Group.Count] * (ENGINE_CALL * isLast + ENGINE_BYTE * length);
  i32[group + Group.Debt] = Math.max(
    0,
    i32[group + Group.Debt] - (hasGivenUp ? saved >> REPAID_SHIFT : saved),
  );
  const left = open & ~(verdicts | doubtful);
  const goesOn =
    !isLast &&
    left !== 0 &&
    i32[Team.States + slot] !== 4 * DEAD &&
    i32[members + lowestBit(left)] < i32[Doc.Limit];
  i32[group + Group.Open] = goesOn ? left : 0;
  // Its further steps would be made in vain.
  if (!goesOn) i32[Team.States + slot] = 4 * GIVEN_UP;
  return goesOn;
}

/** Its members share the cost of a piece. */
function tally(team: number, bytes: number): void {
  let members = 0;
  for (let group = team; group < team + TEAM_WORDS; group += Group.Size) members += i32[group + Group.Count];
  const work = ((SWEEP_CALL + SWEEP_BYTE * bytes) / members + 1) | 0;
  for (let group = team; group < team + TEAM_WORDS; group += Group.Size)
    for (let member = 0; member < i32[group + Group.Count]; member++)
      tallyHits(i32[group + Group.Members + member], 0, work);
}
