import { assert, is } from 'holdfast';
import { forwardToPanel } from 'holdfast/panel';

forwardToPanel();
assert(self.name !== 'COSTLY CONDITION');

const resize = (width: unknown): boolean => is.valid(is.integer, [width]);
resize('wide');

onmessage = async () => postMessage(await (await import('./notes.ts')).countNotes());
