// What the rewritten decorators of decorators.ts call.

type Step = (this: object, value?: unknown) => unknown;
type Decorator = (value: unknown, context: object) => unknown;

interface Member {
  kind: 'method' | 'getter' | 'setter' | 'field';
  name: string;
  static: boolean;
}

const PARTS = { method: 'value', getter: 'get', setter: 'set' } as const;

/** What one member's decorators have left to be done for each instance. */
class Plan {
  readonly initializers: Step[] = [];
  readonly fieldSteps: Step[] = [];

  start(self: object): void {
    for (const initializer of this.initializers) initializer.call(self);
  }

  initial(self: object, value?: unknown): unknown {
    return this.fieldSteps.reduce((current, step) => step.call(self, current), value);
  }
}

const plans = new WeakMap<object, Map<number, Plan>>();

function planOf(self: object, member: number): Plan {
  const owner = typeof self === 'function' ? self : self.constructor;
  for (let holder = owner; ; holder = Object.getPrototypeOf(holder) as typeof owner) {
    const plan = plans.get(holder)?.get(member);
    if (plan) return plan;
  }
}

function decorateMember(
  owner: { prototype: object },
  id: number,
  member: Member,
  decorators: Decorator[],
): void {
  const plan = new Plan();
  plans.set(owner, (plans.get(owner) ?? new Map<number, Plan>()).set(id, plan));
  const holder = member.static ? owner : owner.prototype;
  const context = { ...member, addInitializer: (step: Step) => void plan.initializers.push(step) };
  for (const decorator of decorators.toReversed()) {
    const part = member.kind === 'field' ? undefined : PARTS[member.kind];
    const descriptor = Object.getOwnPropertyDescriptor(holder, member.name) as Record<string, unknown>;
    const result = decorator(part && descriptor[part], context);
    if (result === undefined) continue;
    if (typeof result !== 'function')
      throw new TypeError(`A decorator of ${member.name} must return a function, or nothing`);
    if (part) Object.defineProperty(holder, member.name, { [part]: result });
    else plan.fieldSteps.unshift(result as Step);
  }
}

function decorateClass(decorators: Decorator[], original: { name: string }): unknown {
  const plan = new Plan();
  const context = {
    kind: 'class',
    name: original.name,
    addInitializer: (step: Step) => void plan.initializers.push(step),
  };
  const result = decorators.reduceRight<unknown>(
    (current, decorator) => decorator(current, context) ?? current,
    original,
  );
  plan.start(result as object);
  return result;
}

export const decorating = { member: decorateMember, class: decorateClass, planOf };
