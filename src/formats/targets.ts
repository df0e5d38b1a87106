export { unknownName } from './scenarios/targets.js';
