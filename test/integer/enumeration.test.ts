import { testAgainstEnumeration } from './properties.js';

testAgainstEnumeration(0, 25);
