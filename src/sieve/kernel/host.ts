// What the sieve's kernel leaves to JavaScript.
import { MAX_INT } from '../../common/int-list.js';

/** All but the first six are about the current document. Work is given as a verifier gives it. */
export interface Host {
  /** Copies in the bounds of documents, from this one on. */
  loadDocuments(index: number): void;
  /** Takes the answers that the kernel has. */
  takeAnswers(): void;
  compileCut(pattern: number, cut: number): void;
  /** These three are for the sweep. The last copies the text between two positions to PIECE. */
  compileGroup(group: number): number;
  columnOf(char: number): number;
  loadPiece(low: number, high: number): void;
  /** These four are the ledger's. */
  offerToRival(): void;
  weigh(position: number): void;
  keepPace(): void;
  byDocument(pattern: number): void;
  /** These are the verifier's. */
  atWord(pattern: number): number;
  atHit(pattern: number, cut: number, position: number): number;
  onDocument(pattern: number): void;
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
export function compileGroup(group: number): number {
  return serving.host.compileGroup(group);
}

/** @host */
export function columnOf(char: number): number {
  return serving.host.columnOf(char);
}

/** @host */
export function loadPiece(low: number, high: number): void {
  serving.host.loadPiece(low, high);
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
  compileGroup,
  columnOf,
  loadPiece,
  onDocument,
  offerToRival,
  weigh,
  keepPace,
  byDocument,
  atWord,
  atHit,
  finishDocument,
  tallyHits,
};
