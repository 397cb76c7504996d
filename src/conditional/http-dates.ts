const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

const DAY_NAME = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const LONG_DAY_NAME = '(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day';
const MONTH = `(?<month>${MONTHS.join('|')})`;
const TIME = '(?<hour>[01]\\d|2[0-3]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d|60)';

const FORMATS = [
  `${DAY_NAME}, (?<day>\\d\\d) ${MONTH} (?<year>\\d{4}) ${TIME} GMT`,
  `${LONG_DAY_NAME}, (?<day>\\d\\d)-${MONTH}-(?<year>\\d\\d) ${TIME} GMT`,
  `${DAY_NAME} ${MONTH} (?<day>[ \\d]\\d) ${TIME} (?<year>\\d{4})`,
].map((format) => new RegExp(`^${format}$`));

/**
 * Reads the three formats of RFC 9110, section 5.6.7, and nothing else. `Date.parse` would take `0` for the year 2000,
 * and the third format for local time.
 */
export function parseHttpDate(text: string | undefined): Date | undefined {
  if (text === undefined) return undefined;
  for (const format of FORMATS) {
    const parts = format.exec(text)?.groups;
    if (parts) return parts.year.length === 2 ? withinFiftyYears(parts) : dateIn(Number(parts.year), parts);
  }
  return undefined;
}

/** The latest year with these two digits that puts the date no more than 50 years ahead. */
function withinFiftyYears(parts: Record<string, string>): Date | undefined {
  const limit = new Date();
  const lastYear = limit.getUTCFullYear() + 50;
  limit.setUTCFullYear(lastYear);
  const year = lastYear - ((lastYear - Number(parts.year)) % 100);
  const date = dateIn(year, parts);
  return date && date > limit ? dateIn(year - 100, parts) : date;
}

function dateIn(year: number, { month, day, hour, minute, second }: Record<string, string>): Date | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, MONTHS.indexOf(month), Number(day));
  // JavaScript has no leap second.
  date.setUTCHours(Number(hour), Number(minute), Math.min(Number(second), 59));
  return date.getUTCDate() === Number(day) ? date : undefined;
}
