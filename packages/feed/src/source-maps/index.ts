export { originalFrame } from './original-frame.ts';
export { pageFrames } from './page-frames.ts';
export { scriptFrames, type Scripts } from './script-frames.ts';
