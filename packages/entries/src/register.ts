import { isDevelopment } from '../../core/src/index.ts';
import { startTracing } from '../../diagnostics/src/index.ts';
import { registerTracing } from '../../trace/src/node/index.ts';

if (isDevelopment()) {
  startTracing();
  registerTracing();
}
