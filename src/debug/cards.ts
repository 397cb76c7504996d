export const MASK = '[FILTERED]';

const SEPARATOR = /[ +-]|%20/;
/** Digits in one piece or in groups, also in a URL, but not those of a percent escape. */
const DIGIT_GROUPS = new RegExp(String.raw`(?<!%\d?)\d{3,}(?:(?:${SEPARATOR.source})\d{3,})*`, 'g');
const MAX_GROUPS = 5;

export function maskCards(text: string): string {
  return text.replace(DIGIT_GROUPS, (run) => (holdsCard(run.split(SEPARATOR)) ? MASK : run));
}

/** A year or a security code may stand right beside the number. */
function holdsCard(groups: string[]): boolean {
  return groups.some((_, start) => {
    let digits = '';
    return groups.slice(start, start + MAX_GROUPS).some((group) => isCardNumber((digits += group)));
  });
}

/** The card networks' numbers start with 2 to 6, which spares timestamps, and end in a Luhn check digit. */
function isCardNumber(digits: string): boolean {
  if (!/^[2-6]\d{12,18}$/.test(digits)) return false;
  const terms = [...digits].reverse().map((digit, place) => Number(digit) * (place % 2 === 0 ? 1 : 2));
  return terms.reduce((sum, term) => sum + (term > 9 ? term - 9 : term), 0) % 10 === 0;
}
