import { createIs } from '../../packages/is/src/index.ts';
import { mount, type PanelHandle } from '../../packages/panel/src/index.ts';
import { renderLocalUi } from '../../packages/panel/src/views/index.ts';
import { createCode, deleteCode } from '../controls/forum-code.ts';
import { openPage } from '../navigation.ts';
import { evaluate } from '../runner/actions.ts';
import { SCENARIOS, type PageId } from '../scenarios/index.ts';
import { showFailure, showTab } from '../state.ts';
import { toggleCure } from '../workbench/cure.ts';
import { CAPTIONS } from './captions.ts';

let docked: PanelHandle | undefined;

export function undock(): void {
  docked?.unmount();
}

function visit(page: PageId): Promise<void> {
  undock();
  history.replaceState(null, '', `#/${page}`);
  return openPage(page);
}

/** Makes the playground's own page the host app, with a failure of its own. */
function dock(open: boolean): void {
  docked = mount(() => Promise.resolve({ renderLocalUi }), { open });
  const is = createIs({ logLevel: 'OFF' });
  const page = { addToCart: (quantity: unknown): boolean => is.valid(is.integer, [quantity]) };
  if (!open) page.addToCart('2');
}

/** What the tour does before it shows each caption. Each step builds on the one before. */
export const STEPS: Record<keyof typeof CAPTIONS, () => unknown> = {
  leak: () => visit('sites'),
  leakObject: () => showTab('objects'),
  cure: () => (showTab('failures'), toggleCure(SCENARIOS.sites.cure!)),
  whoMethod: () => visit('who'),
  whoKept: () => showFailure(1),
  whoStore: () => showFailure(2),
  store: () => visit('store'),
  storeRule: () => (showTab('failures'), toggleCure(SCENARIOS.store.cure!)),
  badArgument: () => visit('arguments'),
  forum: () => visit('forum').then(() => showTab('graph')),
  forumPost: () =>
    evaluate(createCode({ component: 'post', text: 'Thanks!', author: 'user 1', topic: 'topic 1' })),
  forumQueries: () => showTab('queries'),
  forumDangling: () => (showTab('failures'), evaluate(deleteCode({ record: 'user 2' }))),
  database: () => visit('database'),
  databaseAudit: () => showTab('failures'),
  badge: () => dock(false),
  docked: () => dock(true),
};
