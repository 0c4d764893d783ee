import { Storyboard } from '../../testing/src/storyboard/index.ts';

export { Storyboard as default, Storyboard as 'module.exports' };
