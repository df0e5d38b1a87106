export { keyInFolder, relativeKeyMessage } from '../../results/manifest-missing.js';
