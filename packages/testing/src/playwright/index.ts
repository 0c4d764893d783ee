export { withHoldfast, type HoldfastFixture } from './fixture.ts';
export { step } from './step.ts';
