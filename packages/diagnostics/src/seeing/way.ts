import type { AnyFunction } from '../../../core/src/index.ts';
import type { Watcher } from '../evidence/watcher.ts';

/** What a class's options ask for each of its instances. */
export interface ClassPlan {
  /** Sets up the watching of an instance, and runs no rule. */
  register(instance: object): Watcher;
  /** Checks an instance that has just been registered. It may throw. */
  checkFirst(watcher: Watcher, entry: AnyFunction): void;
  /** Methods to leave alone. */
  except: readonly PropertyKey[];
}

/** A way of seeing an object. It only tells a `Watcher` what happens, and judges nothing. */
export interface WayOfSeeing {
  /** Starts reporting on the watcher's target, and gives what the program should use from now on. */
  see(watcher: Watcher, except: readonly PropertyKey[]): object;
  /** The same for a class, whose instances are then watched by `plan`. */
  seeClass(watcher: Watcher, plan: ClassPlan): object;
}
