import { editDistance } from '../support/near-names.js';
import { isNil, isRecord, type Dictionary } from '../support/objects.js';
import { wordsOf } from '../support/text.js';
import { en } from './locales/en.js';
import { placeholderWarning } from './phrase.js';
import { isSymbol, isText, MODEL_SECTIONS, PLURAL_CATEGORIES } from './translations.js';

// Finds what a locale file's author meant for this package but wrote in a way that is not read.

/** The keys that are read below one key. `*` is a name of the app's choice. */
type Layout = ReadonlyMap<string, Layout>;

const layout = (members: Record<string, Layout>): Layout => new Map(Object.entries(members));
const each = (names: string[], below: Layout) => Object.fromEntries(names.map((name) => [name, below]));

const FORM = layout({});
const TEXT = layout(each(PLURAL_CATEGORIES, FORM));
const NAMED_TEXTS = layout({ '*': TEXT });
const MESSAGES = each([...Object.keys(en.errors.messages), '*'], TEXT);
const MODEL_MESSAGES = { ...MESSAGES, format: TEXT };
const MODEL_SECTION = layout({
  models: NAMED_TEXTS,
  attributes: layout({ '*': NAMED_TEXTS }),
  errors: layout({
    messages: layout(MESSAGES),
    models: layout({ '*': layout({ ...MODEL_MESSAGES, attributes: layout({ '*': layout(MODEL_MESSAGES) }) }) }),
  }),
});
const FILE = layout({
  attributes: NAMED_TEXTS,
  errors: layout({
    format: TEXT,
    subjects: layout(each(Object.keys(en.errors.subjects), TEXT)),
    messages: layout(MESSAGES),
    codes: layout(each([...Object.keys(en.errors.codes), '*'], TEXT)),
    nest: layout(each(Object.keys(en.errors.nest), TEXT)),
    attributes: layout({ '*': layout(MESSAGES) }),
  }),
  custom_exception: layout({ '*': layout({ message: TEXT }) }),
  ...each(MODEL_SECTIONS, MODEL_SECTION),
});

/** One letter away from a built-in code, but more likely an app's own code than a typo. */
const OWN_WORDS = ['token', 'state', 'black', 'preset', 'prevent', 'invalid_uri', 'invalid_uid', 'invalid_guid'];

/** A message for one model or attribute is passed over if it needs the submitted value. */
const SCOPED_MESSAGE = /^(?:active(?:record|model)\.errors|errors\.attributes)\./;

export function keyWarnings(tree: Dictionary): string[] {
  return [...warningsBelow(tree, FILE, '')];
}

export function hasKnownKey(tree: unknown): boolean {
  return fits(tree, FILE);
}

function* warningsBelow(node: Dictionary, known: Layout, prefix: string): Generator<string> {
  for (const [name, child] of Object.entries(node)) {
    const key = prefix + name;
    const meant = known.has(name) ? undefined : meantKey(name, node, known);
    const below = known.get(meant ?? name) ?? known.get('*');
    if (meant) yield `"${key}" is not a known key. Did you mean "${prefix}${meant}"?`;
    if (!below || isNil(child)) continue;

    if (isRecord(child)) yield* warningsBelow(child, below, `${key}.`);
    else if (isGluedKey(child, below))
      yield `"${key}" is read as one text, because no plain space follows the colon in it.`;
    else if (below === TEXT || below === FORM) yield* textWarnings(key, child, known.has(name));
  }
}

function* textWarnings(key: string, text: unknown, isKnownKey: boolean): Generator<string> {
  if (isSymbol(text)) yield `"${key}" is left out, because it refers to another key. Write the text itself.`;
  if (isKnownKey && !isText(text)) yield `"${key}" is left out, because it is not text.`;
  if (typeof text !== 'string') return;
  if (SCOPED_MESSAGE.test(key) && text.includes('%{value}'))
    yield `"${key}" is left out, because it has %{value}, and a detail never repeats a submitted value.`;
  const placeholder = placeholderWarning(text);
  if (placeholder) yield `"${key}" ${placeholder}`;
}

/** To YAML, `name:Ada` is a text and not a key, also with a no-break space after the colon. */
function isGluedKey(text: unknown, known: Layout): boolean {
  const name = typeof text === 'string' ? /^(\w+):[^ ]/.exec(text)?.[1] : undefined;
  return name !== undefined && (known.has(name) || known.has('*'));
}

/** A near name alone proves little: an app may have a section `error`. What it holds must fit the known key too. */
function meantKey(name: string, siblings: Dictionary, known: Layout): string | undefined {
  const isOpen = known.has('*');
  if (OWN_WORDS.includes(name)) return undefined;
  return [...known].find(
    ([other, below]) =>
      isNear(name, other, isOpen && below === TEXT ? 1 : 2) &&
      // Beside the right spelling, it is a code of the app's own.
      !(isOpen && Object.hasOwn(siblings, other)) &&
      fits(siblings[name], below),
  )?.[0];
}

/** A typo seldom hits the first letter, where real words often differ: `blocked`, `locked`. */
function isNear(name: string, other: string, maxTypos: number): boolean {
  const [typed, known] = [name, other].map((text) => wordsOf(text).join(''));
  return known !== '' && typed[0] === known[0] && editDistance(typed, known) <= (known.length < 7 ? 1 : maxTypos);
}

function fits(node: unknown, known: Layout): boolean {
  if (!isRecord(node)) return isText(node) && (known === TEXT || known === FORM);
  return Object.entries(node).some(([name, child]) => {
    const below = known.get(name) ?? known.get('*');
    return below !== undefined && fits(child, below);
  });
}
