import { nonEmptyString, orUndefined, type Dictionary } from '../../support/objects.js';
import { translationKeyOf } from '../../support/text.js';

interface I18nRequest {
  i18nContext?: { translate(key: string, options: { args: Dictionary }): unknown };
  raw?: I18nRequest;
}

const BARE_KEY = /^[\w-]+(?:\.[\w-]+)+$/;

/**
 * A rule's message as a client may see it. One for nestjs-i18n is translated by that library. Where that fails it is
 * `undefined`, because the raw text holds the submitted value.
 */
export function showable(message: string, request: I18nRequest = {}, property?: string): string | undefined {
  const raw = translationKeyOf(message);
  if (raw) return translate(request, raw.key, () => ({ property, ...(JSON.parse(raw.json) as Dictionary) }));
  return (BARE_KEY.test(message) && translate(request, message, () => ({ property }))) || message;
}

function translate(request: I18nRequest, key: string, readArguments: () => Dictionary): string | undefined {
  const context = request.i18nContext ?? request.raw?.i18nContext;
  const text = orUndefined(() => {
    const args = readArguments();
    // Its templates write `{constraints.0}`.
    return context?.translate(key, { args: { ...args, constraints: { ...(args.constraints as object) } } });
  });
  return text === key ? undefined : nonEmptyString(text);
}
