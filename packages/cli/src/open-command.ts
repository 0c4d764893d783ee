import { liveSubjects, publish, record, retireSubject } from '../../core/src/index.ts';
import { inspect, type AuditSummary, type Inspection } from '../../inspect/src/index.ts';
import { processSource } from '../../server/src/agent/index.ts';
import { reading, scopeOf, targetOf, type DatabaseFlags, type Opened } from './databases/index.ts';
import { listenForPanels } from './listen.ts';

const tell = (message: string): void => publish({ type: 'notice', message });

function tellGaps({ text, notChecked }: AuditSummary): void {
  if (!text)
    tell(
      'Nothing was checked: there is no foreign key and no tie-in link table. --infer looks for references.',
    );
  for (const { name, reason } of notChecked) tell(`Not checked: ${name}: ${reason}.`);
}

/** Shows a database in a panel, until the command is stopped. */
export async function openCommand(
  argument: string | undefined,
  flags: DatabaseFlags & { port?: number },
): Promise<number> {
  const target = targetOf(argument, flags);
  const scope = await scopeOf(flags);
  const { collection, url } = await listenForPanels(flags.port);
  let shown: (Opened & { inspection: Inspection }) | undefined;
  let refreshing: Promise<void> | undefined;

  async function load(): Promise<void> {
    const opened = await target.open();
    // A file that is read again is a new subject, and what the old one had may be repaired.
    for (const { id } of liveSubjects()) retireSubject(id);
    shown?.inspection.stop();
    await shown?.knex.destroy();
    const inspection = inspect(opened.knex, {
      ...scope,
      name: target.name,
      audit: false,
      onSummary: tellGaps,
    });
    shown = { ...opened, inspection };
    opened.notes.forEach(tell);
  }

  async function audit(loads: boolean): Promise<void> {
    if (loads) await load();
    await shown!.inspection.refresh();
    publish({ type: 'subject', subjectId: '' });
  }

  const refresh = (loads: boolean): Promise<void> =>
    (refreshing ??= reading(target, audit(loads)).finally(() => (refreshing = undefined)));

  const member = collection.join('', { ...processSource(''), refresh: () => refresh(target.isCopy) });
  record((event) => member.hear(event));
  await reading(target, load());
  // Before the first audit, which on a large database takes a while.
  console.error(`Holdfast panel: ${url}`);
  await refresh(false).catch(async (error: unknown) => {
    await shown!.knex.destroy();
    throw error;
  });
  // The collector keeps no process alive.
  setInterval(() => {}, 2 ** 30);
  return 0;
}
