// A space may stand for the `T`, and for the plus of an offset, which a query string turns into one.
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[ +-]\d\d:?\d\d)?)?$/;
const YEAR_FIRST = /^(\d{4}|[+-]\d{6})(?:([-/.])(\d\d?)(?:\2(\d\d?)(?:[T ].*)?)?)?$/i;
const ZONE = /[\d ]Z\b|\b(?:UTC?|GMT|[ECMP][SD]T)\b|:\d\d(?:\.\d{1,9})? ?(?:[AP]M ?)?[+-]\d/i;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH_NAME =
  /(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])/i;

/** ISO 8601 only. A time without an offset is UTC, so that the result does not depend on the server. */
export function dateFromText(text: string): Date | undefined {
  const [, day, time = '00:00', offset = 'Z'] = ISO_DATE.exec(text) ?? [];
  if (!day || !isOnCalendar(day.split('-'))) return undefined;
  const date = new Date(`${day}T${time}${offset.replace(' ', '+')}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/**
 * What `@Type(() => Date)` makes of a JSON value. It is an invalid date where `new Date()` would guess: that reads
 * `04.03.2024` as 3 April, `7` as July 2001, and 31 April as 1 May. Without a zone it is UTC, as in text.
 */
export function dateFromJson(value: unknown): Date {
  if (value instanceof Date || typeof value === 'number') return new Date(value);
  const text = typeof value === 'string' ? value.trim() : '';
  if (!hasOneReading(text)) return new Date(NaN);
  return dateFromText(text) ?? new Date(ZONE.test(text) ? text : `${text}${/\dT\d/i.test(text) ? 'Z' : ' UTC'}`);
}

export function isInvalidDate(value: unknown): boolean {
  return value instanceof Date && Number.isNaN(value.getTime());
}

function hasOneReading(text: string): boolean {
  const [, year, , month = '1', day = '1'] = YEAR_FIRST.exec(text) ?? [];
  if (year) return isOnCalendar([year, month, day]);

  const name = MONTH_NAME.exec(text)?.[0].slice(0, 3).toLowerCase();
  const numbers: string[] =
    text.replace(/\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:\s*(?:GMT|UTC)?[+-][\d:]+)?/i, '').match(/\d+/g) ?? [];
  const namedYear = numbers.find(({ length }) => length === 4);
  const namedDay = numbers.find(({ length }) => length <= 2) ?? '1';
  return !!name && !!namedYear && isOnCalendar([namedYear, String(MONTHS.indexOf(name) + 1), namedDay]);
}

function isOnCalendar(parts: string[]): boolean {
  const [year, month, day] = parts.map(Number);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}
