import {
  locationText,
  recordNodeId,
  type Activity,
  type GraphSchema,
  type Query,
} from '../../core/src/index.ts';
import { locationsOf } from './code-frame.ts';
import { readGraphView } from './graph-view.ts';
import { Log, type Failure } from './log.ts';
import { memoryReader } from './memory-reader.ts';
import type { CodeFrame, GraphView, Inspector, Feed, SubjectInfo } from './types.ts';
import { pathsToSave, savedPage, type SavedTree } from './value-tree.ts';

export const REPORT_FORMAT = 'holdfast-report';
export const REPORT_VERSION = 1;

const SAVED_TREE_PAGES = 200;
const SAVED_GRAPH_PAGES = 10;
const SAVED_SUBJECTS = 100;
const SAVED_FRAMES = 500;

export interface SavedSubject {
  info: SubjectInfo;
  tree: SavedTree;
  schema?: GraphSchema;
  graph?: Pick<GraphView, 'nodes' | 'edges'>;
}

/** All that a panel shows, as JSON. A stored format: see docs/panel.md before changing it. */
export interface Report {
  format: typeof REPORT_FORMAT;
  version: number;
  savedAt: string;
  failures: Failure[];
  queries: Query[];
  timeline: Activity[];
  notices: string[];
  dropped: Log['dropped'];
  passed?: number;
  subjects: SavedSubject[];
  frames: [location: string, frame: CodeFrame][];
}

async function saveSubject(inspector: Inspector, info: SubjectInfo, broken: string[]): Promise<SavedSubject> {
  const saved: SavedSubject = { info, tree: [] };
  try {
    if (info.kind === 'object') {
      const paths = pathsToSave(SAVED_TREE_PAGES);
      let next = paths.next();
      while (!next.done) next = paths.next(await inspector.children(info.id, ...next.value));
      saved.tree = next.value;
    }
    if (!info.hasGraph) return saved;
    const views = [await inspector.graph(info.id, { pages: SAVED_GRAPH_PAGES })];
    if (broken.length) views.push(await inspector.graph(info.id, { focus: broken.slice(0, 100) }));
    const unique = <T extends { id: string }>(items: T[]): T[] => [
      ...new Map(items.map((item) => [item.id, item])).values(),
    ];
    saved.graph = {
      nodes: unique(views.flatMap(({ nodes }) => nodes)),
      edges: unique(views.flatMap(({ edges }) => edges)),
    };
    saved.schema = await inspector.schema(info.id, true);
  } catch {
    // A closed database or a throwing `state` function must not cost the rest of the report.
  }
  return saved;
}

export async function createReport({ log, inspector, codeFrame }: Feed): Promise<Report> {
  const failures = [...log.failures.values()];
  const timeline = [...log.timelines.values()].flat();
  const report: Report = {
    format: REPORT_FORMAT,
    version: REPORT_VERSION,
    savedAt: new Date().toISOString(),
    failures,
    queries: [...log.queries],
    timeline,
    notices: log.notices,
    dropped: { ...log.dropped },
    passed: await inspector.passed(),
    subjects: [],
    frames: [],
  };
  for (const info of (await inspector.subjects()).slice(-SAVED_SUBJECTS)) {
    const records = failures.flatMap(({ violation }) =>
      violation.subjectId === info.id ? (violation.records ?? []) : [],
    );
    report.subjects.push(
      await saveSubject(inspector, info, [
        ...new Set(records.map(({ table, id }) => recordNodeId(table, id))),
      ]),
    );
  }
  const locations = [
    ...failures.flatMap(({ violation }) => locationsOf(violation)),
    ...timeline.flatMap(({ location }) => location ?? []),
    ...report.queries.flatMap(({ call, location }) => call?.location ?? location ?? []),
    ...report.subjects.flatMap(({ tree }) =>
      tree.flatMap(([, page]) => page.entries.flatMap(({ writer }) => writer ?? [])),
    ),
  ];
  for (const [key, location] of [...new Map(locations.map((item) => [locationText(item), item]))].slice(
    0,
    SAVED_FRAMES,
  )) {
    const frame = await codeFrame?.(location);
    if (frame) report.frames.push([key, frame]);
  }
  return report;
}

/** Answers from saved subjects. With none, it is the inspector of a feed whose objects are gone. */
export function savedInspector(subjects: readonly SavedSubject[], passed = 0): Inspector {
  const find = (id: string): SavedSubject | undefined => subjects.find(({ info }) => info.id === id);
  return {
    subjects: () => Promise.resolve(subjects.map(({ info }) => info)),
    checkSome: () => Promise.resolve(0),
    refresh: () => Promise.resolve(),
    passed: () => Promise.resolve(passed),
    schema: (id) => Promise.resolve(find(id)?.schema ?? { groups: [], links: [] }),
    graph: (id, query) =>
      readGraphView(memoryReader(find(id)?.graph?.nodes ?? [], find(id)?.graph?.edges ?? []), query),
    children(id, path, limit) {
      const page = savedPage(find(id)?.tree ?? [], path, limit);
      return page
        ? Promise.resolve(page)
        : Promise.reject(new Error('This part of the state is not in the report.'));
    },
  };
}

export function reportFeed(report: Report): Feed {
  const log = new Log();
  for (const failure of report.failures) log.failures.set(failure.key, failure);
  for (const activity of report.timeline) log.add({ type: 'activity', activity });
  Object.assign(log, { queries: report.queries, notices: report.notices, dropped: report.dropped });
  const frames = new Map(report.frames);
  return {
    log,
    inspector: savedInspector(report.subjects, Number(report.passed) || 0),
    codeFrame: (location) => Promise.resolve(frames.get(locationText(location))),
  };
}
