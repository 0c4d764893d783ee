export { copyText, download } from './common/hand-over.ts';
export { renderLocalUi, renderUi } from './render.tsx';
