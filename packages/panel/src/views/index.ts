export { CodeBlock } from './common/code-block.tsx';
export { copyText, download } from './common/hand-over.ts';
export { addServer } from './page-feed.ts';
export { renderLocalUi, renderUi } from './render.tsx';
