import { build } from 'esbuild';
import { replaceFile } from './output.mjs';

const FOLDER = 'src/report/summary';

async function compile(entry) {
  const { outputFiles } = await build({
    absWorkingDir: process.cwd(),
    entryPoints: [`${FOLDER}/page/${entry}`],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
  });
  return JSON.stringify(outputFiles[0].text.trim());
}

/** Compiles the summary page's script and style into two strings, in a module that every bundle can hold. */
export async function buildPage() {
  const source = `// Written by \`npm run build\` from page/. Do not edit.
export const SCRIPT: string = ${await compile('main.ts')};
export const STYLE: string = ${await compile('style.css')};
`;
  replaceFile(`${FOLDER}/page.generated.ts`, source);
}
