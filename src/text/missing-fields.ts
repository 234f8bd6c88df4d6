// Notices the fields of rules that no document has.
import { warnOnce } from '../common/options.js';
import { isText } from './batch.js';
import type { Column } from './field-batch.js';
import { hasField } from './field-texts.js';

/** A field that so many documents lack is probably misspelled. */
export const DOCUMENTS_TO_FIND_FIELD = 1000;

export class MissingFields {
  private seen = 0;

  /** It stops looking after `most` documents, and then warns. */
  constructor(
    private columns: readonly Column[],
    private readonly most = DOCUMENTS_TO_FIND_FIELD,
  ) {}

  get isLooking(): boolean {
    return this.columns.length > 0;
  }

  get names(): string[] {
    return this.seen > 0 ? this.columns.map(({ name }) => name) : [];
  }

  see(document: unknown): void {
    this.columns = this.columns.filter(({ name }) =>
      isText(document) ? name.toLowerCase() !== 'text' : !hasField(document, name),
    );
    if (++this.seen === this.most) this.warn(`none of the first ${this.seen} documents`);
  }

  warn(subject = 'no document'): void {
    for (const { name, isText: holdsText } of this.seen > 0 ? this.columns : []) {
      const advice = holdsText
        ? ': it is read for what names no field, unless the option text of a join names another'
        : '';
      warnOnce(`resieve: ${subject} has the field "${name}", so nothing matches there${advice}`);
    }
    this.columns = [];
  }
}
