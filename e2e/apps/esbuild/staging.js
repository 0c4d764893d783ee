import { assert, enableChecks } from 'holdfast';
import { mountPanel } from 'holdfast/panel';
import { enablePanel } from 'holdfast/staging';

enableChecks();
enablePanel();
mountPanel();
try {
  assert(false, 'Staging is checked.');
} catch {
  // The badge counts it.
}
