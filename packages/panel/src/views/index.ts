export { CodeBlock } from './common/code-block.tsx';
export { copyText, download } from './common/hand-over.ts';
export { formatCount, plural } from './common/format.ts';
export { Icon, IconButton } from './common/icon.tsx';
export { List } from './common/list.tsx';
export { SearchField } from './common/search-field.tsx';
export { TreeItem, TreeLevel, useLimit } from './common/tree.tsx';
export { addServer } from './page-feed.ts';
export { renderLocalUi, renderUi } from './render.tsx';
