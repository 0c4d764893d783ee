export { RUN_VARIABLE, type RunSettings } from '../address.ts';
export { processName, processSource, runningAgent, startAgent, type Agent } from './agent.ts';
export type { Mapper } from './stack-lines.ts';
export { startUplink } from './uplink.ts';
