import { boundedCache } from '../support/bounded-cache.js';
import { orUndefined } from '../support/objects.js';

const EXTENDED_LANGUAGE = /^(?:ar|kok|lv|ms|sgn|sw|uz|zh)-(?=[a-z]{3}(?:-|$))/i;
const MAX_TAG_LENGTH = 50;

/** BCP 47 allows `zh-yue` for Cantonese, but `Intl` takes only its short form, `yue`. */
export function intlTag(tag: string): string {
  return tag.replace(EXTENDED_LANGUAGE, '');
}

/** A tag with its likely script and region: `zh-Hant` is `zh-Hant-TW`. Empty for a malformed one. */
const likely = boundedCache((tag): { writing?: string; region?: string } => {
  const locale = orUndefined(() => new Intl.Locale(intlTag(tag)).maximize());
  return locale ? { writing: `${locale.language}-${locale.script}`, region: locale.region } : {};
});

/**
 * The known tag that serves a client best. The script counts most, since a reader of one may not read another.
 * @param wanted The client's tag and its parents, longest first. All tags are in lower case.
 */
export function closestTag(wanted: readonly string[], known: readonly string[]): string | undefined {
  const [tag] = wanted;
  if (known.includes(tag)) return tag;
  const related = known.filter((other) => [other, intlTag(other)].some((form) => form.split('-')[0] === wanted.at(-1)));
  const parentIn = (tags: readonly string[]) => wanted.find((parent) => tags.includes(parent));
  if (related.length < 2 || tag.length > MAX_TAG_LENGTH) return parentIn(related) ?? related[0];

  const { writing, region } = likely(tag);
  const readable = related.filter((other) => likely(other).writing === writing);
  // A bare `en` asks for no region, so the app's order decides between `en-GB` and `en-US`.
  const local = wanted.length > 1 ? readable.find((other) => likely(other).region === region) : undefined;
  return parentIn(readable) ?? local ?? readable[0] ?? parentIn(related) ?? related[0];
}
