export { browserChannel, isBatch, labelled, portChannel, type Channel } from './channel.ts';
export { Outbox } from './outbox.ts';
export { answersOf } from './questions.ts';
export { eventsOf } from './replay.ts';
export { connect, type Remote } from './rpc.ts';
export { Sources } from './sources.ts';
export { followWorkers, servePanels } from './workers.ts';
