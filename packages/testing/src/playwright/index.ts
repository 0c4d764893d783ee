export { withHoldfast, type HoldfastFixture, type HoldfastFixtures } from './fixture.ts';
export { step } from './step.ts';
