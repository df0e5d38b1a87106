export { unreadableReports } from './checked-inputs.js';
