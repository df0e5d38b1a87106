/**
 * Writes summary.html, a single page that loads nothing else. Its content security policy admits only its own script
 * and style, by their hashes. The build compiles those from page/ into page.generated.ts.
 */
import { createHash } from 'node:crypto';
import { bestWay, objectiveChart, timeChart } from './chart.js';
import { DetailsWriter, PLAN_LINES } from './details.js';
import { Markup, markup } from './markup.js';
import { attention, headline, searchedNote, skippedFiles, totals } from './overview.js';
import { SCRIPT, STYLE } from './page.generated.js';
import type { About } from './summary.js';
import type { Survey } from './survey.js';
import { sweepSection } from './sweep-section.js';
import { dataBlock, tableFrame } from './table.js';

function allow(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

export async function* summaryHtml(
  { title, writtenAt, notice, skipped }: About,
  survey: Survey,
): AsyncGenerator<string> {
  const { noun, sweeps, isOneSweep } = survey;
  // A table that is the whole batch has the chart of all objectives in its own section.
  const objectives = isOneSweep ? '' : objectiveChart(survey.objectives, noun, markup`${bestWay(survey.senses)}`);
  const notices = [...(notice ? [notice] : []), ...survey.notes];
  const policy = `default-src 'none'; script-src ${allow(SCRIPT)}; style-src ${allow(STYLE)}; base-uri 'none'; form-action 'none'`;
  yield markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} – summary</title>
<style>${new Markup(STYLE)}</style></head>
<body><main><header><h1>${title}</h1>
<p class="quiet">Written <time id="written" datetime="${writtenAt}">${writtenAt}</time> · <a href="./summary.csv">summary.csv</a></p></header>
<p id="headline">${headline(survey)}</p>
${notices.map((text) => markup`<p class="notice">${text}</p>`)}
${searchedNote(survey)}${totals(survey)}
${attention(survey)}
${sweeps.map((sweep) => sweepSection(sweep, isOneSweep))}
<div class="columns">${objectives}${timeChart(survey.times, noun)}</div>
${skippedFiles(skipped)}
${tableFrame(survey)}</main>
`.source;
  const details = new DetailsWriter();
  for await (const some of survey.rows(PLAN_LINES)) yield dataBlock(some, details.blockOf(some), isOneSweep).source;
  // The script needs a block to learn the lists from.
  if (survey.total === 0) yield dataBlock([], details.blockOf([]), isOneSweep).source;
  yield `<script>${SCRIPT}</script></body></html>\n`;
}
