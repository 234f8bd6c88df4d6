// What the sieve's kernel leaves to JavaScript.
import { MAX_INT } from '../../common/int-list.js';

/** All but the first four are about the current document. Work is given as a verifier gives it. */
export interface Host {
  /** Copies in the bounds of documents, from this one on. */
  loadDocuments(index: number): void;
  /** Takes the answers that the kernel has. */
  takeAnswers(): void;
  compileCut(pattern: number, cut: number): void;
  /** Gives the program of a whole pattern. */
  compileSearch(pattern: number): number;
  /** These four are the ledger's. */
  offerToRival(): void;
  weigh(position: number): void;
  keepPace(): void;
  byDocument(pattern: number): void;
  /** These are the verifier's. */
  atWord(pattern: number): number;
  atHit(pattern: number, cut: number, position: number): number;
  onDocument(pattern: number): void;
  runUnfiltered(): void;
  endDocument(lowest: number): void;
  tallyHits(pattern: number, hits: number, work: number): void;
}

/** A thread runs one batch at a time. */
export const serving = { host: undefined as unknown as Host };

const inRange = (work: number): number => Math.max(1 - MAX_INT, Math.min(MAX_INT, work)) | 0;

/** @host */
export function loadDocuments(index: number): void {
  serving.host.loadDocuments(index);
}

/** @host */
export function takeAnswers(): void {
  serving.host.takeAnswers();
}

/** @host */
export function compileCut(pattern: number, cut: number): void {
  serving.host.compileCut(pattern, cut);
}

/** @host */
export function compileSearch(pattern: number): number {
  return serving.host.compileSearch(pattern);
}

/** @host */
export function offerToRival(): void {
  serving.host.offerToRival();
}

/** @host */
export function weigh(position: number): void {
  serving.host.weigh(position);
}

/** @host */
export function keepPace(): void {
  serving.host.keepPace();
}

/** @host */
export function byDocument(pattern: number): void {
  serving.host.byDocument(pattern);
}

/** @host */
export function atWord(pattern: number): number {
  return serving.host.atWord(pattern);
}

/** @host */
export function atHit(pattern: number, cut: number, position: number): number {
  return inRange(serving.host.atHit(pattern, cut, position));
}

/** @host */
export function onDocument(pattern: number): void {
  serving.host.onDocument(pattern);
}

/** @host */
export function runUnfiltered(): void {
  serving.host.runUnfiltered();
}

/** @host */
export function finishDocument(lowest: number): void {
  serving.host.endDocument(lowest);
}

/** @host */
export function tallyHits(pattern: number, hits: number, work: number): void {
  serving.host.tallyHits(pattern, hits, work);
}

export const HOST = {
  loadDocuments,
  takeAnswers,
  compileCut,
  compileSearch,
  onDocument,
  offerToRival,
  weigh,
  keepPace,
  byDocument,
  atWord,
  atHit,
  runUnfiltered,
  finishDocument,
  tallyHits,
};
