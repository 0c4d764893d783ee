import { startTracing } from '../../diagnostics/src/index.ts';

startTracing();
