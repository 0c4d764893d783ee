import { create } from 'zustand';
import { messageOf } from '../../packages/core/src/index.ts';
import type { Remote } from '../../packages/feed/src/remote/index.ts';
import type { TableReference } from '../../packages/inspect/src/index.ts';
import { download } from '../../packages/panel/src/views/index.ts';
import { linkTo, type Link } from '../runner/link.ts';
import { complain, emptyFeed, useApp, type Status } from '../state.ts';
import type { DatabaseApi, FileInfo, Progress } from './database-worker.ts';
import { loadFile, removeFile, type Slot } from './stored-file.ts';
import { resetBrowsing } from './tables/browsing.ts';
import type { TableInfo } from './tables/read-rows.ts';

interface DatabaseState {
  file?: FileInfo;
  tables?: TableInfo[];
  /** Goes up when the rows, or what they refer to, may have changed. */
  revision: number;
  slot: Slot;
  opening: boolean;
  /** Whether the open database is stored in the browser yet. */
  kept: boolean;
  progress?: Progress;
  /** The last audit. Absent while one runs. */
  summary?: Awaited<ReturnType<DatabaseApi['audit']>>;
  inferred?: TableReference[];
  choices: Record<string, 'accepted' | 'rejected' | undefined>;
  status: Status;
  outcome?: Awaited<ReturnType<DatabaseApi['run']>>;
}

/** Lets the panel draw its first graph before the worker turns to slower work. */
const HEAD_START_MS = 250;
const CLOSED = {
  file: undefined,
  tables: undefined,
  opening: false,
  kept: false,
  progress: undefined,
  summary: undefined,
  inferred: undefined,
  choices: {},
  outcome: undefined,
};

export const useDatabase = create<DatabaseState>(() => ({
  ...CLOSED,
  revision: 0,
  slot: 'file',
  status: 'idle',
}));

let current: Link<DatabaseApi> | undefined;
let candidate: Link<DatabaseApi> | undefined;
let keeping: Promise<unknown> = Promise.resolve();
let visit = 0;

/** Undefined if the database was closed meanwhile. */
export const askDatabase = async <T>(
  question: (api: Remote<DatabaseApi>) => Promise<T>,
): Promise<T | undefined> => current?.unlessStopped(question(current.api));

async function readTables(link: Link<DatabaseApi>): Promise<void> {
  const all = await link.unlessStopped(link.api.tables()).catch((error) => void complain(messageOf(error)));
  const tables = all?.toSorted(
    (a, b) => Number(!!a.isView) - Number(!!b.isView) || a.name.localeCompare(b.name),
  );
  if (link === current) useDatabase.setState(({ revision }) => ({ tables, revision: revision + 1 }));
}

async function audit(link: Link<DatabaseApi>): Promise<void> {
  useDatabase.setState({ summary: undefined });
  const summary = await link
    .unlessStopped(link.api.audit())
    .catch((error) => void complain(`The references could not be checked: ${messageOf(error)}.`));
  if (link === current) useDatabase.setState({ summary, progress: undefined });
}

/** Opens a database in a worker of its own, and switches to it only once it has proved readable. */
async function openWith(
  slot: Slot,
  name: string,
  open: (api: Remote<DatabaseApi>) => Promise<FileInfo | undefined>,
): Promise<void> {
  candidate?.stop();
  const worker = new Worker(new URL('./database-worker.ts', import.meta.url), { type: 'module' });
  const link = (candidate = linkTo<DatabaseApi>(worker, (message) =>
    message.type === 'console'
      ? complain(message.text)
      : message.type === 'progress' && useDatabase.setState({ progress: message.progress as Progress }),
  ));
  useDatabase.setState({ opening: true });
  useApp.setState({ notice: undefined });
  const file = await link
    .unlessStopped(open(link.api))
    .catch((error) => void complain(`Cannot open ${name}. ${messageOf(error)}`));
  if (candidate !== link) return;
  candidate = undefined;
  useDatabase.setState({ opening: false, progress: undefined });
  if (!file) return link.stop();

  current?.stop();
  current = link;
  if (file.name !== useDatabase.getState().file?.name) resetBrowsing();
  useDatabase.setState({ ...CLOSED, file, slot });
  useApp.setState({ feed: { log: link.log, inspector: link.inspector } });
  const headStart = new Promise((resolve) => setTimeout(resolve, file.size > 2 ** 20 ? HEAD_START_MS : 0));
  void headStart.then(() => readTables(link));
  await (keeping = headStart.then(() => link.unlessStopped(link.api.keep())));
  if (link !== current) return;
  useDatabase.setState({ kept: true });
  await audit(link);
  await infer(link);
}

export const referenceId = ({ table, column, parent, parents }: TableReference): string =>
  JSON.stringify([table, column, parent ?? parents]);

function referencesThat(wanted: (choice: DatabaseState['choices'][string]) => boolean): TableReference[] {
  const { inferred = [], choices } = useDatabase.getState();
  return inferred.filter((reference) => wanted(choices[referenceId(reference)]));
}

async function auditAccepted(link: Link<DatabaseApi>): Promise<void> {
  await link.unlessStopped(link.api.useReferences(referencesThat((choice) => choice === 'accepted')));
  await readTables(link);
  await audit(link);
}

async function infer(link: Link<DatabaseApi>): Promise<void> {
  const inferred = await link
    .unlessStopped(link.api.infer())
    .catch((error) => void complain(`No references could be inferred: ${messageOf(error)}.`));
  if (link === current) useDatabase.setState({ inferred });
}

export async function decide(references: TableReference[], choice: 'accepted' | 'rejected'): Promise<void> {
  const made = Object.fromEntries(references.map((reference) => [referenceId(reference), choice]));
  useDatabase.setState(({ choices }) => ({ choices: { ...choices, ...made } }));
  if (current) await auditAccepted(current);
}

export function downloadReferences(): void {
  const list = referencesThat((choice) => choice !== 'rejected');
  download('references.json', 'application/json', `${JSON.stringify(list, null, 2)}\n`);
}

/** Opens what was dropped or picked: a database, and perhaps its -wal file. */
export async function openFiles(files: File[]): Promise<void> {
  const databases = files.filter(({ name }) => !/-(wal|shm)$/.test(name));
  const [file = files[0]] = databases;
  if (databases.length > 1)
    return complain('Choose one database at a time, with its -wal file if it has one.');
  if (!file) return;
  useDatabase.setState({ status: 'idle' });
  const wal = files.find(({ name }) => name === `${file.name}-wal`);
  await openWith('file', file.name, (api) => api.openFile(file, wal));
}

export const openSample = (): Promise<void> => openWith('sample', 'the sample', (api) => api.openSample());

export async function openDatabasePage(): Promise<void> {
  const thisVisit = ++visit;
  if (useApp.getState().touring) return openSample();
  // Asked here, so that sql.js is not loaded for an empty page.
  const stored = await loadFile('file').catch((error) => void complain(messageOf(error)));
  if (stored && thisVisit === visit && !candidate && !current)
    await openWith('file', stored.name, (api) => api.openStored('file'));
}

export function closeDatabasePage(): void {
  const closing = current;
  visit++;
  candidate?.stop();
  current = candidate = undefined;
  resetBrowsing();
  // A file that was just opened is still on its way to storage.
  void keeping.finally(() => closing?.stop());
  useDatabase.setState({ ...CLOSED, status: 'idle' });
}

export async function removeDatabase(): Promise<void> {
  const { slot } = useDatabase.getState();
  current?.stop();
  await removeFile(slot);
  closeDatabasePage();
  useApp.setState({ feed: emptyFeed() });
  if (slot === 'sample') await openDatabasePage();
}

export async function runSql(script: string): Promise<void> {
  const link = current;
  if (!link) return;
  useDatabase.setState({ status: 'running' });
  await keeping;
  const outcome = await link.unlessStopped(link.api.run(script));
  if (!outcome || link !== current) return;
  useDatabase.setState({ outcome, status: outcome.error ? 'failed' : 'done' });
  if (!outcome.changed) return;
  // The statement may have dropped a table that an accepted reference names.
  await infer(link);
  await auditAccepted(link);
}

/** A running statement cannot be interrupted, so its worker is ended and the last committed state opened again. */
export async function stopSql(): Promise<void> {
  const { slot, file } = useDatabase.getState();
  await keeping;
  current?.stop();
  useDatabase.setState({ status: 'stopped' });
  await openWith(slot, file!.name, (api) => api.openStored(slot));
}

export async function downloadDatabase(): Promise<void> {
  const bytes = await askDatabase((api) => api.download());
  if (bytes)
    download(useDatabase.getState().file!.name, 'application/vnd.sqlite3', bytes as Uint8Array<ArrayBuffer>);
}
