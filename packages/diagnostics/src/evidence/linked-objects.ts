import type { Route } from '../rules/route.ts';
import { soon } from '../rules/scheduling.ts';

interface Linked {
  checkAsLinked(operation: Route): void;
}

/** The watched objects that were handed to another, whose methods then change them without their stand-ins. */
export class LinkedObjects {
  private readonly objects = new Set<WeakRef<Linked>>();
  private isScheduled = false;

  add(object: WeakRef<Linked>): void {
    this.objects.add(object);
  }

  /** Checks them all at the end of the microtask. */
  checkSoon(operation: Route): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    soon(() => {
      for (const reference of this.objects) {
        const object = reference.deref();
        if (object) object.checkAsLinked(operation);
        else this.objects.delete(reference);
      }
      this.isScheduled = false;
    });
  }

  /** Runs a check of their holder that schedules none of them, since two objects may hold each other. */
  withoutPassingOn(check: () => unknown): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    check();
    this.isScheduled = false;
  }
}
