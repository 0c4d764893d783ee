import { pause } from '../../../core/src/index.ts';
import type { Log } from '../log.ts';
import { savedInspector } from '../report.ts';
import type { Feed, Source, SubjectInfo } from '../types.ts';

/** A source that is busy, or paused in a debugger, holds up the others no longer than this. */
const PATIENCE_MS = 400;

interface Member {
  source: Source;
  subjects: SubjectInfo[];
  passed: number;
  /** Its questions that are still out, which are not asked again meanwhile. */
  asked: Map<string, Promise<unknown>>;
}

/** Several sources as one feed. A question about a subject goes to the source that has it. */
export class Sources {
  readonly feed: Required<Feed>;
  private readonly members = new Set<Member>();

  constructor(log: Log) {
    const ownerOf = async (id: string): Promise<Source> => {
      const find = (): Source | undefined =>
        [...this.members].find(({ subjects }) => subjects.some((subject) => subject.id === id))?.source;
      return find() ?? (await this.feed.inspector.subjects().then(find)) ?? savedInspector([]);
    };
    this.feed = {
      log,
      inspector: {
        subjects: async () => {
          await this.askAll('subjects', async (member) => (member.subjects = await member.source.subjects()));
          return [...this.members].flatMap(({ subjects }) => subjects);
        },
        passed: async () => {
          await this.askAll('passed', async (member) => (member.passed = await member.source.passed()));
          return [...this.members].reduce((sum, { passed }) => sum + passed, 0);
        },
        checkSome: async (budgetMs) => {
          let longest = 0;
          await this.askAll('checkSome', async ({ source }) => {
            const spent = await source.checkSome(budgetMs);
            longest = Math.max(longest, spent);
          });
          return longest;
        },
        children: async (id, path, limit) => (await ownerOf(id)).children(id, path, limit),
        schema: async (id, exact) => (await ownerOf(id)).schema(id, exact),
        graph: async (id, query) => (await ownerOf(id)).graph(id, query),
        refresh: async (id) => (await ownerOf(id)).refresh(id),
      },
      codeFrame: async (location) => {
        // The latest first: a server knows its own locations exactly, and the page would only guess at them.
        for (const { source } of [...this.members].reverse()) {
          const frame = await source.codeFrame?.(location).catch(() => undefined);
          if (frame) return frame;
        }
        return undefined;
      },
    };
  }

  /** Returns how to take it out again. */
  add(source: Source): () => void {
    const member: Member = { source, subjects: [], passed: 0, asked: new Map() };
    this.members.add(member);
    this.announceChange();
    return () => void (this.members.delete(member) && this.announceChange());
  }

  private announceChange(): void {
    this.feed.log.add({ type: 'subject', subjectId: '' });
  }

  private async askAll(name: string, question: (member: Member) => Promise<unknown>): Promise<void> {
    let isLate = false;
    const answers = [...this.members].map((member) => {
      const earlier = member.asked.get(name);
      if (earlier) return earlier;
      const before = JSON.stringify(member.subjects.map(({ id }) => id));
      const answer = question(member)
        .catch(() => {})
        .then(() => {
          member.asked.delete(name);
          if (isLate && before !== JSON.stringify(member.subjects.map(({ id }) => id))) this.announceChange();
        });
      member.asked.set(name, answer);
      return answer;
    });
    await Promise.race([Promise.all(answers), pause(PATIENCE_MS, true)]);
    isLate = true;
  }
}
