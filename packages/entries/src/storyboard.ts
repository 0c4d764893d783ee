import { Storyboard } from '../../storyboard/src/index.ts';

export { Storyboard as default, Storyboard as 'module.exports' };
