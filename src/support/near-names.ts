import { wordsOf } from './text.js';

const MAX_SUGGESTIONS = 3;
const WHOLE_WORD_RANK = 1.5;

/** The names that `typed` probably meant, best first: the same letters, one typo, a whole word, two typos. */
export function nearNames(typed: string, names: readonly string[]): string[] {
  const typedWords = wordsOf(typed);
  if (typedWords.length === 0) return [];
  return names
    .map((name) => ({ name, rank: rank(typedWords, wordsOf(name)) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ name }) => name);
}

/** The end of a message to a developer: ` Did you mean "name"?`, or nothing. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const [best] = nearNames(typed, names);
  return best ? ` Did you mean "${best}"?` : '';
}

function rank(typedWords: string[], nameWords: string[]): number {
  const typed = typedWords.join('');
  const name = nameWords.join('');
  const longest = Math.max(typed.length, name.length);
  const allowed = longest < 3 ? 0 : longest < 7 ? 1 : 2;
  const distance = Math.abs(typed.length - name.length) > allowed ? Infinity : editDistance(typed, name);
  return Math.min(
    distance <= allowed ? distance : Infinity,
    typedWords.every((word) => nameWords.includes(word)) ? WHOLE_WORD_RANK : Infinity,
  );
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
export function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
      }
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}
