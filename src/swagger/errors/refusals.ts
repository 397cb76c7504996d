import { ClientError, ValidationFailedError } from '../../errors/application.error.js';
import { entryFrom } from '../../errors/description.js';
import type { ErrorEntry } from '../../errors/entry.js';
import type { Route } from '../../routing/route.js';
import type { Settings } from '../../ways/settings.js';
import { answerFor, type Answer } from './answers.js';

/** Answers the module's own refusals on one route. They too pass the app's `@Rescue`s, mappers and `rescueResponses`. */
export class Refusals {
  constructor(
    readonly route: Route,
    readonly settings: Settings,
  ) {}

  answer(error: Error, name?: string): Answer {
    const answer = answerFor(error, this.settings, this.route.controller.type);
    // A `@Rescue` handler may let the error go on, or answer its status with another.
    const { status, codes, example } = answer ?? answerFor(error, this.settings)!;
    const { failure } = example!;
    return { status, codes: answer && codes, example: { name: name ?? failure.entries[0].code, failure } };
  }

  /** One without an example, because its text needs a request. */
  coded(status: number, code: string): Answer {
    return { ...this.answer(new ClientError({ status, code })), example: undefined };
  }

  /** @param codes `undefined` where they cannot all be known. */
  invalid(status: number, codes: string[] | undefined, sample?: ErrorEntry): Answer {
    const entries = (codes ?? [undefined]).map((code) => entryFrom({ code }, status));
    const answer = this.answer(new ValidationFailedError(entries), 'validation');
    // A rule's own code may have taken the place of the sample's.
    const shown = sample && (!codes || codes.includes(sample.code)) ? [sample] : codes ? undefined : entries;
    const example = shown && this.answer(new ValidationFailedError(shown), 'validation').example;
    return { status: answer.status, codes: codes && answer.codes, example };
  }
}
