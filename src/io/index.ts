// The public API of `resieve/io`.

export type { Input, InputWarning } from './input.js';
export { InputError } from './input-error.js';
export type { DocumentRecord, ReadDocumentsOptions, ReadOptions } from './options.js';
export { FORMATS, type Format } from './options.js';
export { readDocuments } from './read-documents.js';
export { lineOf, type PatternRecord, type ReadPatternsOptions, readPatterns } from './read-patterns.js';
