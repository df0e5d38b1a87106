import { testAgainstEnumeration } from './properties.js';

testAgainstEnumeration(25, 500);
