// A file that is one record.
import type { Reading, View } from './format.js';

export interface FileLayout {
  readonly format: 'file';
  /** Its path in its folder. */
  readonly id: string;
  /** If not, the piece has the file's own bytes. */
  readonly isText: boolean;
}

export const namesFile = (field: string): boolean => /^(?:id|path)$/i.test(field);

/** The field that holds a file's text: the first of those that are asked for which it does not have anyway. */
export function contentField({ columns }: Reading): string | undefined {
  return columns.find((name) => !namesFile(name));
}

export function fileView(bytes: Buffer, reading: Reading, { id, isText }: FileLayout): View {
  const content = contentField(reading);
  return {
    count: 1,
    startOf: () => 0,
    fields: (_, withText) => ({
      id,
      path: reading.file,
      [content ?? 'text']:
        !withText && content === reading.columns[0] ? null : isText ? bytes.toString() : Buffer.from(bytes),
    }),
    addTexts(batch) {
      if (!content) return false;
      batch.bytes = bytes;
      batch.addBounds(0, bytes.length);
      return true;
    },
  };
}
