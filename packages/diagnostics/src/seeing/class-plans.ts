import type { Watcher } from '../evidence/watcher.ts';
import type { ClassPlan } from './way.ts';

const NONE: readonly ClassPlan[] = [];

/** The classes that are watched in one way, by their prototypes. */
export class ClassPlans {
  private byPrototype: WeakMap<object, ClassPlan[]> | undefined = undefined;
  /** The same with the plans of the base classes. Tracing asks for these at every `new`. */
  private inherited = new WeakMap<object, readonly ClassPlan[]>();

  add(type: object, plan: ClassPlan): object {
    const { prototype } = type as { prototype: object };
    const plans = (this.byPrototype ??= new WeakMap());
    plans.set(prototype, [...(plans.get(prototype) ?? []), plan]);
    this.inherited = new WeakMap();
    return prototype;
  }

  /** The plans for an instance, its base classes' first. */
  of(object: object): readonly ClassPlan[] {
    const prototype = this.byPrototype && Reflect.getPrototypeOf(object);
    if (!prototype) return NONE;
    let plans = this.inherited.get(prototype);
    if (!plans)
      this.inherited.set(
        prototype,
        (plans = [...this.of(prototype), ...(this.byPrototype!.get(prototype) ?? NONE)]),
      );
    return plans;
  }

  /** Whether the instance's very class is watched, and not only a base of it. */
  hasClassOf(instance: object): boolean {
    return !!this.byPrototype?.has(Reflect.getPrototypeOf(instance)!);
  }
}

export const register = (plans: readonly ClassPlan[], instance: object): Watcher =>
  plans.map((plan) => plan.register(instance))[0]!;
