/** The rows of the first table below a heading, as cells without their backticks. */
export function tableBelow(markdown: string, heading: string): string[][] {
  const [table] = /(?:^\|.*\n)+/m.exec(markdown.slice(markdown.indexOf(`# ${heading}\n`)));
  const cellsOf = (row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll('`', ''));
  return table.trim().split('\n').slice(2).map(cellsOf);
}

export function codeBlocks(markdown: string): { language: string; code: string }[] {
  return [...markdown.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => ({ language, code }));
}
