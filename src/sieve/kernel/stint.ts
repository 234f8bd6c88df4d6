// Kernel: adds up what hits have cost since the rival was last asked. A stint may last for many batches.
import { f64, i32 } from '../../wasm/machine.js';
import { Cost, Doc, Job, Stint } from '../memory.js';

/** What has happened before `position` is not to count. @inline */
export function noteFrom(position: number): void {
  f64[Cost.Noted] = f64[Cost.Work];
  f64[Cost.Due] = f64[Cost.Work] + f64[Cost.StintLength] - f64[i32[Job.Stint] + Stint.Work];
  i32[Job.NotedPosition] = position;
  i32[Job.NotedDocuments] = i32[Doc.NextIndex];
}

/** @inline */
export function noteUpTo(position: number): void {
  const stint = i32[Job.Stint];
  f64[stint + Stint.Work] += f64[Cost.Work] - f64[Cost.Noted];
  f64[stint + Stint.Bytes] += Math.max(0, position - i32[Job.NotedPosition]);
  f64[stint + Stint.Documents] += i32[Doc.NextIndex] - i32[Job.NotedDocuments];
}
