export type { ManifestSettings } from '../../results/manifest.js';
export { checkManifest, manifestInputs } from '../../results/manifest-reader.js';
