import { Inject, Injectable } from '@nestjs/common';
import type { ErrorContext, ErrorResponse } from '../formats/error-context.js';
import { contentTypeOf, type DefaultFormat } from '../formats/media-types.js';
import { unlessRefused } from '../formats/negotiation.js';
import { render } from '../formats/render.js';
import { acceptedLanguages } from '../i18n/languages.js';
import type { AnyRequest } from '../platform/exchange.js';
import type { ExceptionsApp } from './exceptions-app.js';
import type { StaticPages } from './static-pages.js';

export const PUBLIC_SETTINGS = Symbol.for('nestjs-rescue.public-settings');

export interface PublicSettings {
  pages: StaticPages;
  defaultFormat: DefaultFormat;
  /** Whether the language depends on the request. */
  isLocalized: boolean;
}

/** The default exceptions app: a static page for HTML, and the negotiated format otherwise. Extend it at will. */
@Injectable()
export class PublicExceptionsApp implements ExceptionsApp {
  // A property, so that a subclass has its constructor to itself.
  @Inject(PUBLIC_SETTINGS) private readonly rescueSettings?: PublicSettings;

  /** It answers at once. The type allows a promise so that a subclass may be async. */
  call(context: ErrorContext): ErrorResponse | Promise<ErrorResponse> {
    return publicResponse(context, this.rescueSettings);
  }
}

export function publicResponse(context: ErrorContext, settings?: PublicSettings): ErrorResponse {
  const { status, format } = context;
  if (format !== 'html') return render(format, context);
  const page = settings?.pages.find(status, settings.isLocalized ? regionalLocale(context) : context.locale);
  if (page) return { status, headers: { 'Content-Type': contentTypeOf('html') }, body: page };
  const { accept } = (context.request as AnyRequest | undefined)?.headers ?? {};
  return render(unlessRefused(settings?.defaultFormat ?? 'json', accept), context);
}

/** `de-CH` for a Swiss client of an app that lists only `de`: it may still have a Swiss page. */
function regionalLocale({ locale, request }: ErrorContext): string {
  const [preferred] = acceptedLanguages((request as AnyRequest).headers['accept-language']);
  return preferred?.toLowerCase().startsWith(`${locale.toLowerCase()}-`) ? preferred : locale;
}
