// A module of its own, since some bundlers keep whatever a module's unused functions import.
import { hub } from '../../core/src/index.ts';
import { engine } from './engine.ts';
import { setEngine } from './gate.ts';

/** Turns the checks on in a production build, such as one for staging. Call it before anything is watched. */
export function enableChecks(): void {
  hub.enabledInProduction = true;
  setEngine(engine);
}
