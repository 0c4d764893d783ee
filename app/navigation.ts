import { messageOf } from '../packages/core/src/index.ts';
import { closeDatabasePage, openDatabasePage } from './database/actions.ts';
import { discardRun, run } from './runner/actions.ts';
import { PAGES, SCENARIOS, type PageId } from './scenarios/index.ts';
import { complain, useApp } from './state.ts';
import { loadDraft, removeDraft, saveDraft } from './storage/drafts.ts';
import { decodeCode } from './storage/share-link.ts';

let visit = 0;

/** Shows a page, and runs its scenario unless the code came in a link. */
export async function openPage(page: PageId, shared?: string): Promise<void> {
  const thisVisit = ++visit;
  const { touring } = useApp.getState();
  discardRun();
  closeDatabasePage();
  document.title = `${PAGES[page]} · Holdfast`;
  useApp.setState({
    page,
    notice: undefined,
    jump: undefined,
    tab: { name: page === 'database' ? 'graph' : (SCENARIOS[page].tab ?? 'failures') },
  });
  if (page === 'database') return openDatabasePage();

  const { code } = SCENARIOS[page];
  if (shared === undefined) {
    useApp.setState(touring ? { code, origin: 'tour' } : { code: loadDraft(page) ?? code, origin: 'draft' });
    return run();
  }
  useApp.setState({ code: '', origin: 'link' });
  try {
    const decoded = await decodeCode(shared);
    if (thisVisit === visit) useApp.setState({ code: decoded });
  } catch (error) {
    if (thisVisit !== visit) return;
    useApp.setState({ code: loadDraft(page) ?? code, origin: 'draft' });
    complain(messageOf(error));
  }
}

export function openFromLocation(): void {
  const [path = '', query] = location.hash.replace(/^#\/?/, '').split('?');
  const name = path.replace(/\/$/, '');
  const known = Object.hasOwn(PAGES, name);
  if (!known) history.replaceState(null, '', '#/sites');
  void openPage(
    known ? (name as PageId) : 'sites',
    (known && new URLSearchParams(query).get('code')) || undefined,
  );
}

export function followLocation(): void {
  addEventListener('hashchange', () => {
    useApp.setState({ touring: false });
    openFromLocation();
  });
  openFromLocation();
}

export function editCode(code: string): void {
  const { page, origin } = useApp.getState();
  useApp.setState({ code });
  if (origin !== 'draft' || page === 'database') return;
  if (code === SCENARIOS[page].code) removeDraft(page);
  else if (!saveDraft(page, code))
    complain('The draft could not be saved: the browser’s storage is full or switched off.');
}

/** Makes the code that came in a link the user's draft. */
export function keepAsDraft(): void {
  const { page, code } = useApp.getState();
  history.replaceState(null, '', `#/${page}`);
  useApp.setState({ origin: 'draft' });
  editCode(code);
}
