export function figure(value) {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export const times = (ratio) => `${ratio.toFixed(2)}x`;

/** As Markdown, for docs/performance.md. */
export function printTable(title, header, rows) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length), 3));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  console.log([`\n${title}\n`, ...[header, widths.map((width) => '-'.repeat(width)), ...rows].map(line)].join('\n'));
}
