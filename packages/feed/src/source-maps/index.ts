export { originalFrame } from './original-frame.ts';
export { pageFrames } from './page-frames.ts';
export { scriptFrames } from './script-frames.ts';
