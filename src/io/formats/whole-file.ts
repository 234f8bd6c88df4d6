// A file that is one record.
import type { Reading, View } from './format.js';

export interface FileLayout {
  readonly format: 'file';
  /** Its path in its folder. */
  readonly id: string;
  /** If not, the piece has the file's own bytes. */
  readonly isText: boolean;
}

export function fileView(bytes: Buffer, { file, columns }: Reading, { id, isText }: FileLayout): View {
  return {
    count: 1,
    startOf: () => 0,
    fields: (_, withText) => ({
      id,
      path: file,
      [columns[0]]: !withText ? null : isText ? bytes.toString() : Buffer.from(bytes),
    }),
    addTexts(batch) {
      batch.bytes = bytes;
      batch.addBounds(0, bytes.length);
      return true;
    },
  };
}
