import { watched } from 'holdfast/zustand';
import { createStore } from 'zustand/vanilla';

type Task = { id: string; title: string; ownerId: string };

interface Board {
  users: Record<string, { name: string }>;
  tasks: Task[];
  pinned: string[];
  remove: (id: string) => void;
}

export const board = createStore<Board>()(
  watched(
    (set) => ({
      users: { u1: { name: 'Design' }, u2: { name: 'Support' } },
      tasks: [
        { id: 't1', title: 'Draw the logo', ownerId: 'u1' },
        { id: 't2', title: 'Answer the mail', ownerId: 'u2' },
        { id: 't3', title: 'Pick the colours', ownerId: 'u1' },
      ],
      pinned: ['t1', 't2'],
      // The bug: the task goes, and its pin stays.
      remove: (id) =>
        set(({ tasks }) => ({ tasks: tasks.filter((t) => t.id !== id) })),
    }),
    {
      name: 'board',
      // No rule here.
    },
  ),
);

board.getState().remove('t2');
