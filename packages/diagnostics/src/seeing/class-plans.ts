import type { Watcher } from '../evidence/watcher.ts';
import type { ClassPlan } from './way.ts';

/** The classes that are watched in one way, by their prototypes. */
export class ClassPlans {
  private byPrototype: WeakMap<object, ClassPlan[]> | undefined = undefined;

  add(type: object, plan: ClassPlan): object {
    const { prototype } = type as { prototype: object };
    const plans = (this.byPrototype ??= new WeakMap());
    plans.set(prototype, [...(plans.get(prototype) ?? []), plan]);
    return prototype;
  }

  /** The plans for an instance, its base classes' first. */
  of(instance: object): ClassPlan[] {
    const plans: ClassPlan[] = [];
    let prototype = this.byPrototype && Reflect.getPrototypeOf(instance);
    for (; prototype; prototype = Reflect.getPrototypeOf(prototype))
      plans.unshift(...(this.byPrototype!.get(prototype) ?? []));
    return plans;
  }

  /** Whether the instance's very class is watched, and not only a base of it. */
  hasClassOf(instance: object): boolean {
    return !!this.byPrototype?.has(Reflect.getPrototypeOf(instance)!);
  }
}

export const register = (plans: readonly ClassPlan[], instance: object): Watcher =>
  plans.map((plan) => plan.register(instance))[0]!;
