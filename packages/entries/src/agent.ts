// Makes this process one of those that `holdfast run` follows.
import { isDevelopment, publish } from '../../core/src/index.ts';
import {
  RUN_VARIABLE,
  runningAgent,
  startAgent,
  startUplink,
  type RunSettings,
} from '../../server/src/agent/index.ts';
import { CHECKS_ARE_OFF } from '../../server/src/index.ts';
import './register.ts';

const given = process.env[RUN_VARIABLE];
if (given && !runningAgent()) {
  const settings = JSON.parse(given) as RunSettings;
  startAgent(settings);
  startUplink(settings);
  if (!isDevelopment()) publish({ type: 'notice', message: CHECKS_ARE_OFF });
}
