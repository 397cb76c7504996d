import { IS_EARLY_NEST } from '../../support/test-app.js';
import { KINDS } from './generated-dtos.js';

// The only ways in which an app may differ with the module. Each has a row in docs/adopting.md.

/** One thing that differs, at one property. */
export interface Difference {
  /** `admitted` was refused before, `refused` is refused now, and `changed` arrives as another value. `forbidden` is refused by a guard or an interceptor now. */
  outcome: 'admitted' | 'refused' | 'changed' | 'forbidden';
  /** From the top of the DTO. */
  path: string[];
  /** The text or value that was sent for the property. */
  sent: unknown;
  /** The same, before any guard or interceptor. */
  text: unknown;
  before?: unknown;
  after?: unknown;
  /** The code of the module's entry. */
  code?: string;
  isText: boolean;
  method: string;
  source: string;
  hasStray: boolean;
  /** The app's validating pipes. */
  validators: { kind: string; options }[];
  /** What the module has said, at boot or at the first request. */
  warnings: string;
}

const kindAt = ({ path: [key] }: Difference) => KINDS[key === 'zip_code' ? 'zip' : key] ?? { hasNoRule: true };
const some = ({ validators }: Difference, option) => validators.some(({ options }) => options[option]);
const isImplicit = ({ validators }: Difference) =>
  validators.some(({ options }) => options.transformOptions?.enableImplicitConversion);
const isStray = (difference: Difference) => kindAt(difference).hasNoRule || difference.path.at(-1) === 'stray';
const isAnnounced = ({ validators, warnings }: Difference, words) =>
  validators.length === 0 || warnings.includes(words);

/** What each text that the generator sends is read as. All others are refused. */
const READINGS = new Map<unknown, object>([
  [Number, { 0: 0, 3: 3, 5: 5, 50: 50, 1.5: 1.5 }],
  [Boolean, { true: true, false: false, 1: true }],
  [Date, { '2026-01-02': 'date 1767312000000', '2026-01-02T03:04:05Z': 'date 1767323045000' }],
]);

export const EXCEPTIONS: Record<string, (difference: Difference) => boolean> = {
  'Every DTO is validated': ({ outcome, validators }) => outcome === 'refused' && validators.length === 0,

  'Undeclared keys are removed': (difference) => {
    const { outcome, after, hasStray, validators } = difference;
    const kind = kindAt(difference);
    if (outcome === 'changed')
      return isStray(difference) && after === kind.initial && isAnnounced(difference, 'lacks whitelist');
    // A subclass never sees the key, so neither does a condition that reads it.
    const runsItself =
      validators.length > 1 ||
      validators.some(({ kind, options }) => kind === 'subclass' || options.transformOptions?.ignoreDecorators);
    return outcome === 'admitted' && !!kind.readsStray && hasStray && runsItself;
  },

  'Handlers get instances': (difference) => {
    const { isReshaped, isTyped, isHidden, initial } = kindAt(difference);
    const isMade =
      isReshaped ||
      isTyped ||
      isHidden ||
      initial !== undefined ||
      difference.validators.some(({ options }) => options.transformOptions);
    return (
      difference.outcome === 'changed' &&
      !some(difference, 'transform') &&
      isMade &&
      isAnnounced(difference, 'lacks transform')
    );
  },

  'Each @Transform runs once': (difference) => difference.validators.length > 1 && !!kindAt(difference).isReshaped,

  'Text is read by its declared type': (difference) => {
    const { outcome, sent, after, isText } = difference;
    const { type, isReshaped } = kindAt(difference);
    if (outcome === 'forbidden') return false;
    if (sent === undefined || sent === null || !(isText || isImplicit(difference))) return false;
    if (type === Array)
      return isText && typeof sent === 'string' && sent !== '' && outcome !== 'refused' && !isReshaped;
    const readings = READINGS.get(type);
    if (!readings || (sent === '' && isText)) return false;
    const reading = readings[String(sent)];
    if (outcome === 'changed') return isReshaped || after === (reading ?? sent);
    return outcome === 'admitted' ? reading !== undefined && isText : reading === undefined;
  },

  'Guards see the usual spelling': (difference) =>
    difference.outcome === 'forbidden' &&
    difference.isText &&
    kindAt(difference).type === Boolean &&
    difference.text === '1',

  // The generator sends no such body. input/spellings.test.ts compares them with plain JSON.
  'Other bodies are read': () => false,

  'An empty text is absent or blank': (difference) => {
    const { outcome, sent, after, isText, method, source } = difference;
    const { type, isReshaped, initial } = kindAt(difference);
    if (!isText || sent !== '' || isReshaped || type === String || type === Object) return false;
    const isAbsent = source === 'form' || method === 'GET' || method === 'HEAD';
    return outcome === 'changed'
      ? isAbsent
        ? after === undefined || after === initial
        : after === ''
      : outcome === 'refused' || isAbsent;
  },

  '@Type is strict in JSON': (difference) => {
    const { type, isTyped } = kindAt(difference);
    const { outcome, sent, isText } = difference;
    return outcome === 'refused' && !isText && isTyped && type === Number && !(String(sent) in READINGS.get(Number));
  },

  'Dates in JSON are read strictly': ({ code, sent, isText }) =>
    code === 'not_a_date' && !isText && !(String(sent) in READINGS.get(Date)),

  'Shapes must fit': ({ outcome, code }) => outcome === 'refused' && ['not_an_object', 'not_an_array'].includes(code),

  'Any strict pipe refuses undeclared keys': (difference) =>
    difference.code === 'unpermitted_parameter' &&
    difference.validators.length > 1 &&
    some(difference, 'forbidNonWhitelisted'),

  'A field without a rule fails no request': (difference) =>
    difference.outcome === 'admitted' &&
    difference.path[0] !== 'stray' &&
    difference.code === 'should not exist' && // The pipe had dropped what was sent for it, if anything was.
    (difference.sent === undefined || !!kindAt(difference).isHidden || some(difference, 'transformOptions')),

  // The pipe of an early Nest leaves `prototype` alone.
  'Keys that reach a prototype are removed': ({ path, after, validators }) =>
    path.at(-1) === 'prototype' && after === undefined && (validators.length === 0 || IS_EARLY_NEST),
};
