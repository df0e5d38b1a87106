export { checkPacks, digestOfFile } from './checked-inputs.js';
