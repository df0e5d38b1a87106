import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Tests run the bundles that users get, so they are built first. */
export default function buildBundles() {
  const script = fileURLToPath(new URL('../../scripts/build.mjs', import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, [script, '--quick'], { encoding: 'utf8' });
  if (status !== 0)
    console.warn(
      stderr
        .split('\n')
        .filter((line) => line.includes('ERROR'))
        .join('\n'),
    );
}
