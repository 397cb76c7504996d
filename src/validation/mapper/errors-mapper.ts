import type { ValidationError } from '@nestjs/common';
import { ValidationFailedError } from '../../errors/application.error.js';
import { draftFrom } from '../../errors/description.js';
import { toEntry, toPath, type ErrorEntry } from '../../errors/entry.js';
import { toErrorStatus, type Status } from '../../support/statuses.js';
import { problemDraft } from '../values/problems.js';
import { draftsOf } from './error-drafts.js';

const STATUS = 422;
const MAX_ERRORS = 100;

/** Entries for code that validates by itself. It needs no injector. */
export class ErrorsMapper {
  /** Maps class-validator's errors. `prefix` goes before each pointer. */
  static call(this: void, validationErrors: readonly ValidationError[], prefix?: string): ErrorEntry[] {
    return Array.from(draftsOf(validationErrors, { status: STATUS, path: toPath(prefix) }), (draft) => toEntry(draft));
  }

  /** One entry. The defaults are 422, `base` and `invalid`. */
  static single(this: void, entry: Partial<Omit<ErrorEntry, 'status'>> & { status?: Status } = {}): ErrorEntry {
    const status = toErrorStatus(entry.status ?? STATUS);
    const { code = 'invalid', detail, location, meta } = entry;
    if (detail !== undefined) return toEntry(draftFrom({ ...entry, status, code }, status));

    const draft = problemDraft(
      { code: 'invalid', ownCode: code, meta },
      { status, path: toPath(entry.pointer), location },
    );
    // Any built-in message goes by its code: `taken` reads "Email has already been taken".
    const keys = [`errors.${draft.path.length > 0 ? 'messages' : 'codes'}.${code}`, 'errors.messages.invalid'];
    return toEntry({ ...draft, phrase: { ...draft.phrase, keys } });
  }

  /** For a stock `ValidationPipe`: `new ValidationPipe({ exceptionFactory: ErrorsMapper.exceptionFactory })`. */
  static exceptionFactory(this: void, validationErrors: readonly ValidationError[]): ValidationFailedError {
    const entries: ErrorEntry[] = [];
    for (const draft of draftsOf(validationErrors, { status: STATUS, path: [] })) {
      if (entries.length === MAX_ERRORS) return new ValidationFailedError(entries, { truncated: true });
      entries.push(toEntry(draft));
    }
    return new ValidationFailedError(entries);
  }
}
