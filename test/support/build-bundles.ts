import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Tests run the bundles that users get, so they are built first. */
export default function buildBundles() {
  const script = fileURLToPath(new URL('../../scripts/build.mjs', import.meta.url));
  execFileSync(process.execPath, [script, '--quick'], { stdio: 'inherit' });
}
