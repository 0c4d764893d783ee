export { Expectations, type Matcher } from './expectations.ts';
