export { cutCodeFrame, inOriginalSource, locationsOf, usersLocation } from './code-frame.ts';
export { createLocalInspector } from './local-inspector.ts';
export { Log, type Failure } from './log.ts';
export { readReport } from './read-report.ts';
export { createReport, reportFeed, savedInspector } from './report.ts';
export { replayTest, testFromTimeline } from './test-source.ts';
export type { CodeFrame, GraphQuery, GraphView, Inspector, Feed, SubjectInfo, TreeEntry } from './types.ts';
export { receiveEvents, sendEvents, WORKER_CHANNEL } from './worker-channel.ts';
export type { GuessInfo } from './types.ts';
