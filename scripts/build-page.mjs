// Compiles the summary page's script and style into two strings. The result is committed, so that the page is the
// same whichever tool loads or bundles the source. `--check` fails if it is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('../src/report/summary', import.meta.url)));
const TARGET = 'page.generated.ts';

async function compile(entry) {
  const { outputFiles } = await build({
    absWorkingDir: process.cwd(),
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
  });
  return JSON.stringify(outputFiles[0].text.trim());
}

const source = `// Made from page/ by \`npm run build:page\`. Do not edit.
export const SCRIPT: string = ${await compile('page/main.ts')};
export const STYLE: string = ${await compile('page/style.css')};
`;

if (!process.argv.includes('--check')) writeFileSync(TARGET, source);
else if (readFileSync(TARGET, 'utf8').replaceAll('\r\n', '\n') !== source) {
  console.error(`${TARGET} is out of date: run npm run build:page.`);
  process.exitCode = 1;
}
