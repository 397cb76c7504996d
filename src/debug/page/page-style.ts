export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f6f4; --card: #fff; --line: #e2e1dd; --text: #1c1b1a; --muted: #66635e;
  --accent: #b3241c; --wash: #fdeeec; --keyword: #8a2bb8; --string: #1a7040; --name: #1558b0;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #141416; --card: #1d1d21; --line: #33333a; --text: #ececee; --muted: #a2a2ab;
    --accent: #ff8f85; --wash: #382022; --keyword: #d7a4f7; --string: #86d6a5; --name: #8dbcff;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; }
header { background: var(--card); border-top: 4px solid var(--accent); border-bottom: 1px solid var(--line); }
header > div, main, footer { max-width: 1040px; margin: 0 auto; padding: 28px 24px; }
main { padding-top: 0; padding-bottom: 0; }
footer { color: var(--muted); font-size: 13px; }
h1 { margin: 18px 0 2px; color: var(--accent); font-size: 17px; }
h2 { margin: 32px 0 10px; color: var(--muted); font-size: 13px; letter-spacing: .06em; text-transform: uppercase; }
h3, p, pre { margin: 0; }
h1, p, td, th, summary, li { overflow-wrap: anywhere; }
code, pre, td, th, summary, li { font: 13px/1.6 var(--mono); }
.facts { display: flex; flex-wrap: wrap; gap: 6px 14px; align-items: center; color: var(--muted); }
a { color: var(--name); text-underline-offset: 3px; }
.facts a { margin-left: auto; font-size: 13px; }
h2 small { margin-left: 10px; font-size: inherit; font-weight: 400; letter-spacing: 0; text-transform: none; }
.status { padding: 2px 10px; border-radius: 99px; background: var(--wash); color: var(--accent); font-size: 13px; font-weight: 600; }
.message { max-height: 14em; overflow-y: auto; font-size: 24px; line-height: 1.3; font-weight: 600; white-space: pre-wrap; }
.card { margin-bottom: 12px; overflow: hidden; border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
.card > * + * { border-top: 1px solid var(--line); }
.card > p, .card > h3, summary, .frame { padding: 9px 16px; }
.card > h3 { font-size: 14px; white-space: pre-wrap; overflow-wrap: anywhere; }
.card > h3 b { color: var(--accent); }
summary { cursor: pointer; }
summary:hover { background: var(--page); }
.muted, .comment { color: var(--muted); }
.keyword { color: var(--keyword); } .string { color: var(--string); } .name { color: var(--name); }
.source { overflow-x: auto; padding: 8px 0; border-top: 1px solid var(--line); tab-size: 2; }
.source code { display: block; width: max-content; min-width: 100%; }
.source .row { display: block; padding-right: 16px; }
.source .row::before { content: attr(data-line); display: inline-block; width: 4em; margin-right: 1.2em; color: var(--muted); text-align: right; }
.source .thrown { background: var(--wash); box-shadow: inset 3px 0 var(--accent); }
.source .thrown::before { color: var(--accent); font-weight: 700; }
ol { margin: 0; padding: 0 16px 12px 32px; list-style: none; }
li + li { margin-top: 4px; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 6px 16px; text-align: left; vertical-align: top; white-space: pre-wrap; }
th { width: 26%; font-weight: 600; }
tr + tr { border-top: 1px solid var(--line); }
.data { padding: 10px 16px; overflow-x: auto; }
.whole { white-space: pre-wrap; overflow-wrap: anywhere; -webkit-user-select: all; user-select: all; }
@media (max-width: 600px) {
  header > div, main, footer { padding-left: 14px; padding-right: 14px; }
  .message { font-size: 19px; }
  .source code { width: auto; }
  .source .row { padding-left: 3.6em; text-indent: -3.6em; white-space: pre-wrap; overflow-wrap: anywhere; }
  .source .row::before { width: 2.8em; margin-right: .8em; text-indent: 0; }
  th, td { display: block; width: auto; }
  th { padding-bottom: 0; } td { padding-top: 0; }
}`;
