export { FORMATS, type Format, type ReadOptions } from './formats/entries.js';
export type { Input } from './input.js';
export { InputError } from './input-error.js';
export { type DocumentRecord, type ReadDocumentsOptions, readDocuments } from './read-documents.js';
export { lineOf, type PatternRecord, type ReadPatternsOptions, readPatterns } from './read-patterns.js';
