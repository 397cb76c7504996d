import type { Classifier, Describe } from '../classification/classifier.js';
import type { RescueResponse } from '../errors/description.js';
import { addLinks, type DocsUrl } from '../errors/docs-links.js';
import { translate, type ErrorEntry } from '../errors/entry.js';
import { statusFailure, type Failure } from '../errors/failure.js';
import type { ErrorMeta } from '../formats/error-context.js';
import { withErrorsHints } from '../hints/strays.js';
import type { Language } from '../i18n/language.js';
import { Incident, type Call } from '../reporting/incident.js';
import type { Reporting } from '../reporting/reporting.js';
import type { RescueOutcome } from '../rescue/rescue-outcome.js';

/** A failure in the client's language. */
export interface Answer {
  status: number;
  errors: ErrorEntry[];
  meta: ErrorMeta;
}

export type Translate = (language: Language, hints: string[] | undefined) => Answer;

/** A transport's part of the way, for one failed call. A step that has nothing to wait for returns no promise. */
export interface Outlet extends Call {
  /** Offers the error to the `@Rescue` handlers of the call's class. `undefined` lets it go on as it is. */
  rescue(thrown: unknown): Promise<RescueOutcome | undefined> | undefined;
  /** Answers what needs no entries, such as a rescued result, and says whether it has. It may replace the error. */
  takeSideExit(outcome: RescueOutcome | undefined, incident: Incident): boolean;
  /** Knows the errors that mean something only on this transport. */
  readonly describe?: Describe;
  /** Gives entries the pointers that only the call's route knows. */
  locate?(failure: Failure): Failure;
  write(failure: Failure, translate: Translate, incident: Incident): Promise<void> | void;
  /** Depends on nothing that could have been the cause, and never throws. */
  writeFailsafe(): void;
}

export interface CommonFeatures {
  classifier: Classifier;
  reporting: Reporting;
  docsUrl: DocsUrl | undefined;
}

/**
 * The way of an error on every transport, in the order of its methods:
 *
 *     thrown → @Rescue → classify → log → translate → write → publish, report
 *
 * A failsafe surrounds it: it never throws or rejects, and never leaves a caller waiting.
 */
export class ErrorWay {
  constructor(private readonly features: CommonFeatures) {}

  /** Returns a promise only where a step was asynchronous. */
  follow(thrown: unknown, outlet: Outlet): Promise<void> | void {
    const incident = new Incident(thrown, outlet, this.features.reporting);
    const answering = this.rescue(incident, outlet);
    return answering ? answering.then(() => incident.close()) : incident.close();
  }

  private rescue(incident: Incident, outlet: Outlet): Promise<void> | void {
    let rescuing;
    try {
      rescuing = outlet.rescue(incident.error);
    } catch (secondError) {
      return this.answerSecondError(secondError, incident, outlet);
    }
    if (!rescuing) return this.classify(undefined, incident, outlet);
    return rescuing.then(
      (outcome) => this.classify(outcome, incident, outlet),
      (secondError) => this.answerSecondError(secondError, incident, outlet),
    );
  }

  private classify(outcome: RescueOutcome | undefined, incident: Incident, outlet: Outlet): Promise<void> | void {
    let failure: Failure;
    try {
      let response: RescueResponse | undefined;
      if (outcome?.kind === 'error') ({ error: incident.error, response } = outcome);
      if (outlet.takeSideExit(outcome, incident)) return;
      failure = this.features.classifier.classify(incident.error, outlet.describe, response);
      failure = outlet.locate?.(failure) ?? failure;
    } catch (secondError) {
      return this.answerSecondError(secondError, incident, outlet);
    }
    return this.answer(failure, incident, outlet);
  }

  private answer(failure: Failure, incident: Incident, outlet: Outlet): Promise<void> | void {
    const giveUp = (secondError: unknown) => {
      incident.logSecondError(secondError);
      outlet.writeFailsafe();
    };
    try {
      incident.logFailure(failure);
      const translate: Translate = (language, hints) => this.translate(failure, language, hints, outlet);
      return outlet.write(failure, translate, incident)?.catch(giveUp);
    } catch (secondError) {
      giveUp(secondError);
    }
  }

  private translate(failure: Failure, language: Language, ofCall: string[] | undefined, call: Call): Answer {
    const hints = failure.hints?.length ? withErrorsHints(ofCall, failure.hints, language) : ofCall;
    const { status, entries, truncated } = failure;
    const meta: ErrorMeta = hints ? { hints } : {};
    if (truncated) meta.truncated = true;
    if (status >= 500 && call.requestId) meta.requestId = call.requestId;
    const errors = entries.map((entry) => translate(entry, language));
    return { status, errors: addLinks(errors, this.features.docsUrl), meta };
  }

  private answerSecondError(secondError: unknown, incident: Incident, outlet: Outlet): Promise<void> | void {
    incident.logSecondError(secondError);
    return this.answer(statusFailure(500), incident, outlet);
  }
}
