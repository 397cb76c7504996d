import { escapeMarkup } from '../../support/text.js';
import { maskCards } from '../cards.js';

/** Markup that is safe as it is. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

/** A template in which every value is escaped and loses its card numbers, unless it is markup from another such template. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((text, part, i) => text + toText(values[i - 1]) + part));
}

function toText(content: Content): string {
  if (content instanceof Html) return content.text;
  if (typeof content === 'object') return content.map(toText).join('');
  return content === false || content === undefined ? '' : escapeMarkup(maskCards(String(content)));
}
