// Each violation's name is on the line that it must be given.
import { configureStore } from '@reduxjs/toolkit';
import { assert, contract, is, watch } from 'holdfast';
import { watched as watchedRedux } from 'holdfast/redux';
import { watched } from 'holdfast/zustand';
import { persist } from 'zustand/middleware';
import { immer } from 'zustand/middleware/immer';
import { createStore } from 'zustand/vanilla';

type Count = { n: number };
const options = (name: string) => ({
  name,
  mode: 'report' as const,
  invariants: { natural: ({ n }: Count) => n >= 0 },
});
const counter = () => ({
  n: 0,
  self() {
    return this.parts;
  },
  parts: [{ n: 0 }],
  decrement() {
    this.n--;
  },
});

function attempt(action: () => void): void {
  try {
    action();
  } catch {
    // The panel has it.
  }
}

const leaky = watch(counter(), { name: 'leak', invariants: { natural: ({ parts }) => parts[0]!.n >= 0 } });
leaky.self()[0]!.n = -4; // leak

watch(counter(), options('call')).decrement(); // call
watch(counter(), { ...options('in place'), inPlace: true }).decrement(); // in place

const kept = counter();
watch(kept, { ...options('traced'), inPlace: true });
kept.n = -1; // traced

const store = createStore<Count & { decrement(): void }>()(
  watched(
    persist(
      immer((set) => ({
        n: 0,
        decrement: () => set((state) => void state.n--), // zustand
      })),
      { name: 'locations', partialize: () => ({}) },
    ),
    options('zustand'),
  ),
);
store.getState().decrement();

const redux = configureStore({
  reducer: (state: Count = { n: 0 }, { type }) => (type === 'decrement' ? { n: -1 } : state),
  middleware: (defaults) => defaults().concat(() => (next) => (action) => next(action)),
  enhancers: (defaults) => defaults().concat(watchedRedux(options('redux'))),
});
redux.dispatch({ type: 'decrement' }); // redux

attempt(() => assert(false, 'assert')); // assert
const positive = contract({ name: 'contract', requires: (n: number) => n > 0 }, (n: number) => n);
attempt(() => positive(0)); // contract
const resize = (width: unknown): boolean => is.valid(is.integer, [width]) || false;
resize('argument'); // argument
