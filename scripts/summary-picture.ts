// Remakes docs/summary.png: solves the samples, some transport models and two that need attention, and photographs the page.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transportModel } from '../bench/models.js';
import { writtenModel } from '../src/formats/write/write.js';
import { launchBrowser } from '../test/page/browser.js';

const folder = mkdtempSync(join(tmpdir(), 'simplex-picture-'));
const models = join(folder, 'overnight');

cpSync('samples', models, { recursive: true });
mkdirSync(join(models, 'depots'));
for (let day = 1; day <= 120; day++) {
  const side = Math.round(16 + 150 * (day / 120) ** 5);
  const { chunks } = writtenModel(transportModel(side, side, day), 'lp');
  writeFileSync(join(models, `depots/day-${day}.lp`), [...chunks].join(''));
}
writeFileSync(join(models, 'shifts.lp'), 'Maximize\n x\nSubject To\n c: 2 x = 1\nGeneral\n x\nEnd\n');
writeFileSync(join(models, 'typo.lp'), 'Maximize\n x\nSubject To\n c: x <= \nEnd\n');

const command = [resolve('dist/simplex-batch.js'), 'solve', 'overnight', '--out', 'reports'];
spawnSync(process.execPath, command, { cwd: folder, stdio: 'inherit' });

const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 1100, height: 900 } });
await page.goto(pathToFileURL(join(folder, 'reports/summary.html')).href);
await page.screenshot({ path: 'docs/summary.png' });
await browser.close();
rmSync(folder, { recursive: true });
