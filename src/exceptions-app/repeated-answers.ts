import type { Failure } from '../errors/failure.js';
import type { ErrorContext } from '../formats/error-context.js';
import { contentTypeOf, type ErrorFormat } from '../formats/media-types.js';
import { render } from '../formats/render.js';
import type { Language } from '../i18n/language.js';
import { toJson } from '../support/text.js';
import type { ExceptionsApp } from './exceptions-app.js';
import { PublicExceptionsApp } from './public-exceptions-app.js';

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is only compared
const DEFAULT_CALL = PublicExceptionsApp.prototype.call;

type Format = Exclude<ErrorFormat, 'html'>;

interface Rendered {
  failure: Failure;
  language: Language;
  format: Format;
  type: string;
  text: string;
}

/** Keeps what the default exceptions app would make of a repeated failure: the last answer of each status. */
export class RepeatedAnswers {
  private readonly lastByStatus = new Map<number, Rendered>();

  /** @param isPlain The app has no error routes, `debug` or `docsUrl`, which may answer each request differently. */
  constructor(
    private readonly exceptionsApp: ExceptionsApp,
    private readonly isPlain: boolean,
  ) {}

  /** A page depends on more of the request than its language. */
  covers(format: ErrorFormat): format is Format {
    return format !== 'html' && this.isPlain && this.exceptionsApp.call === DEFAULT_CALL;
  }

  answerTo(failure: Failure, language: Language, format: Format, context: () => ErrorContext): Rendered {
    const last = this.lastByStatus.get(failure.status);
    if (last?.failure === failure && last.language === language && last.format === format) return last;
    const { body } = render(format, context());
    const text = typeof body === 'string' ? body : toJson(body);
    const answer = { failure, language, format, type: contentTypeOf(format), text };
    this.lastByStatus.set(failure.status, answer);
    return answer;
  }
}
