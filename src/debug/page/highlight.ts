import { markup, type Content } from './html.js';

const KEYWORDS =
  'abstract|as|async|await|break|case|catch|class|const|else|export|extends|false|finally|for|from|function|if|implements|import|instanceof|let|new|null|of|private|readonly|return|static|switch|this|throw|true|try|typeof|undefined|var|while';
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>\/\/.*|\/\*.*?\*\/|^\s*\/?\*.*)`,
    String.raw`(?<string>(?<quote>['"\x60])(?:\\.|(?!\k<quote>)[^\\])*\k<quote>)`,
    String.raw`(?<keyword>(?<![.\w$])(?:${KEYWORDS})\b)`,
    String.raw`(?<name>@\w+|\b[A-Z]\w*|\b\d[\d_.]*)`,
  ].join('|'),
  'g',
);

/** Colours one line of TypeScript or JavaScript. It knows no other line, so it is a reading aid and not a parser. */
export function highlight(line: string): Content {
  const parts: Content[] = [];
  let end = 0;
  for (const match of line.matchAll(TOKEN)) {
    const kind = ['comment', 'string', 'keyword', 'name'].find((group) => match.groups?.[group] !== undefined);
    parts.push(line.slice(end, match.index), markup`<span class="${kind}">${match[0]}</span>`);
    end = match.index + match[0].length;
  }
  return [parts, line.slice(end)];
}
