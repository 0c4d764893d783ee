import { assert, enableChecks } from 'holdfast';
import { enablePanel, mountPanel } from 'holdfast/panel';

enableChecks();
enablePanel();
mountPanel();
try {
  assert(false, 'Staging is checked.');
} catch {
  // The badge counts it.
}
