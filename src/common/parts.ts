// A rewritten text, as the things that it is made of.

/** Takes them in order: stretches of the old text, and new texts. */
export interface PartWriter {
  keep(start: number, end: number): void;
  put(text: string): void;
}

/** Gives them, as often as it is called. They are not listed, since one text may have millions. */
export type Parts = (writer: PartWriter) => void;
