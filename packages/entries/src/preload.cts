// What `holdfast run` has Node load ahead of each program. It is CommonJS, for --require: under --import Node would
// start a CommonJS program as it does an ES module, which changes the order of its first ticks and promises.
/* eslint-disable @typescript-eslint/no-require-imports */
const threads = require('node:worker_threads') as typeof import('node:worker_threads');

// The thread of Node's module hooks loads this too.
if (threads.isMainThread || (threads.parentPort && !Reflect.get(threads, 'isInternalThread'))) {
  try {
    require('./agent.js');
  } catch (error) {
    console.warn(
      `[holdfast] Process ${process.pid}, on Node ${process.version}, is not followed: ${String(error)}`,
    );
  }
}
