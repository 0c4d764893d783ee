import { describe, expect, test, vi } from 'vitest';
import { assert, checkAll, configure, onViolation, raw, track, watch } from 'holdfast';
import {
  collectGarbage,
  heard,
  here,
  stopListening,
  takeWarnings,
  thrownBy,
} from '../../../tools/test-setup.ts';

function organizer(options = {}) {
  const sites = new Map([
    [1, { name: 'HQ', parentId: null }],
    [2, { name: 'North', parentId: 1 }],
  ]);
  const parentsExist = vi.fn(() => {
    for (const { name, parentId } of sites.values())
      assert(parentId === null || sites.has(parentId), `Parent site of ${name} must exist.`);
  });
  const api = {
    getSites: () => sites,
    getCopy: () => structuredClone(sites),
    *all() {
      yield* sites.values();
    },
    count: () => sites.size,
    move(id, parentId) {
      sites.get(id).parentId = parentId;
    },
    async moveSlowly(id, parentId, gate) {
      sites.get(id).parentId = -1;
      await gate;
      sites.get(id).parentId = parentId;
    },
    explode() {
      sites.delete(1);
      throw new RangeError('own error');
    },
  };
  return {
    sites,
    parentsExist,
    org: watch(api, { name: 'sites', invariants: { parentsExist }, ...options }),
  };
}

describe('leaks', () => {
  test('the violation names the write, its line and the leaking call', async () => {
    const { org } = organizer();
    const [leaked, leakLine] = [org.getSites(), here()];
    const [, line] = [(leaked.get(1).parentId = 100), here()];
    expect(heard).toEqual([]);
    await Promise.resolve();
    expect(heard).toMatchObject([
      {
        kind: 'invariant',
        message: 'Parent site of HQ must exist.',
        subject: 'sites',
        blame: 'writer',
        location: { line, file: expect.stringContaining('watch.test.ts') },
        write: { path: 'getSites().get(1).parentId', before: null, after: 100, location: { line } },
        leak: { name: 'getSites()', location: { line: leakLine } },
      },
    ]);
  });

  test('two writes that restore the rule raise no alarm', async () => {
    const hq = organizer().org.getSites().get(1);
    hq.parentId = 100;
    hq.parentId = null;
    await Promise.resolve();
    expect(heard).toEqual([]);
  });

  test('among many writes the guilty one is named, and all stay in place', () => {
    const { org, sites } = organizer();
    const leaked = org.getSites();
    leaked.get(2).size = 1;
    leaked.delete(1);
    leaked.set(3, { name: 'South', parentId: 2 });
    delete leaked.get(2).size;
    expect(thrownBy(() => org.count()).violation.write.path).toBe('getSites().get(1)');
    expect([...sites]).toEqual([
      [2, { name: 'North', parentId: 1 }],
      [3, { name: 'South', parentId: 2 }],
    ]);
  });

  test('an innocent write is never blamed for one that was not seen', () => {
    const { org, sites } = organizer();
    org.getCopy().get(1).parentId = 100;
    sites.get(1).parentId = 100;
    const { violation } = thrownBy(() => org.count());
    expect([violation.write, violation.blame, violation.lastHeld.name]).toEqual([
      undefined,
      undefined,
      'getCopy()',
    ]);
  });

  test('values from a generator are followed', async () => {
    for (const site of organizer().org.all()) site.parentId = 9;
    await Promise.resolve();
    expect(heard[0].write.after).toBe(9);
  });

  test('a method of a leaked instance is named with its line, though its writes are not seen', async () => {
    const account = {
      balance: 1,
      take() {
        this.balance--;
      },
    };
    const bank = watch({ get: () => account }, { invariants: { funded: () => account.balance > 0 } });
    const [, line] = [bank.get().take(), here()];
    await Promise.resolve();
    expect(heard).toMatchObject([{ firstSeen: { name: 'get().take()' }, location: { line } }]);
  });

  test('followLeaks: false hands back the original', () => {
    const { org, sites } = organizer({ followLeaks: false });
    expect(org.getSites()).toBe(sites);
  });

  test('a written secret is masked', () => {
    const user = watch({ password: 'long enough' }, { invariants: { long: (u) => u.password.length > 8 } });
    expect(() => (user.password = 'hunter2')).toThrow('"long"');
    expect(JSON.stringify(heard)).not.toMatch(/hunter2|long enough/);
  });
});

describe('timing', () => {
  test('invariants run on wrapping and after each outermost call', () => {
    const rule = vi.fn(() => void counter?.inner());
    let counter = undefined;
    counter = watch({ inner() {}, outer: () => counter.inner() }, { invariants: { rule } });
    stopListening();
    counter.outer();
    expect(rule).toHaveBeenCalledTimes(2);
    expect(() => watch({}, { invariants: { never: () => false } })).toThrow('"never"');
  });

  test('while broken each operation runs and throws, as one entry with a count, until repaired', () => {
    const recovered = [];
    const stop = onViolation(
      () => {},
      (violation) => recovered.push(violation.id),
    );
    const { org } = organizer();
    const [error, line] = [thrownBy(() => org.move(1, 100)), here()];
    expect(error.violation).toMatchObject({
      location: { line },
      firstSeen: { name: 'move(1, 100)' },
      lastHeld: { name: 'watch()' },
    });
    expect(thrownBy(() => org.count()).violation).toMatchObject({ id: error.violation.id, count: 2 });
    org.move(1, null);
    stop();
    expect([heard.length, recovered]).toEqual([1, [error.violation.id]]);
  });

  test("a method's own error wins, and the invariant is still reported", () => {
    expect(() => organizer().org.explode()).toThrow(RangeError);
    expect(heard).toMatchObject([{ message: 'Parent site of North must exist.' }]);
  });

  test('async calls are checked once none is in flight, and reject', async () => {
    const { org } = organizer();
    let open;
    const slow = org.moveSlowly(1, null, new Promise((resolve) => (open = resolve)));
    await org.moveSlowly(2, 1);
    expect([org.count(), checkAll().filter(({ message }) => message.includes('-1'))]).toEqual([2, []]);
    open();
    await slow;
    heard.length = 0;
    const [failing, line] = [org.moveSlowly(1, 7), here()];
    await expect(failing).rejects.toThrow('Parent site of HQ must exist.');
    expect(heard).toMatchObject([{ location: { line } }]);
  });

  test('report mode never throws, and uses the console when nobody listens', () => {
    configure({ mode: 'report' });
    stopListening();
    organizer().org.move(1, 100);
    expect(takeWarnings()).toEqual([expect.stringContaining('Parent site of HQ must exist.')]);
  });

  test('checkAll finds what no operation saw', () => {
    const { org, sites } = organizer({ name: 'quiet one' });
    sites.delete(1);
    expect(checkAll().filter(({ subject }) => subject === 'quiet one')).toHaveLength(1);
    expect(raw(org).count()).toBe(1);
  });

  test('an async invariant is refused', () => {
    expect(() => watch({}, { invariants: { later: async () => true } })).toThrow('is async');
  });

  test('a slow plain invariant gets one warning', () => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1));
    const { org } = organizer();
    for (let call = 0; call < 3000; call++) org.count();
    clock.mockRestore();
    expect(takeWarnings()).toEqual([expect.stringContaining('each()')]);
  });
});

describe('several objects', () => {
  const account = (balance) =>
    watch(
      {
        balance,
        take(n) {
          this.balance -= n;
        },
      },
      { invariants: { solvent: (a) => a.balance >= 0 } },
    );

  test('a shared child is checked for both parents', () => {
    const child = { n: 1 };
    const a = watch({ child }, { name: 'a', invariants: { small: (o) => o.child.n < 5 } });
    const b = watch({ child }, { name: 'b', invariants: { positive: (o) => o.child.n > 0 } });
    expect(b.child).toBe(a.child);
    expect(thrownBy(() => (a.child.n = -1)).violation.subject).toBe('b');
  });

  test('a detached child raises nothing, even while the parent is broken', () => {
    const parent = watch({ child: { n: 1 } }, { invariants: { positive: (o) => o.child.n > 0 } });
    const old = parent.child;
    expect(() => (parent.child = { n: -1 })).toThrow();
    old.n = -5;
    expect(heard).toHaveLength(1);
  });

  test('a watched object stays checked when another is given it, or stores it', async () => {
    const bank = watch({
      all: [],
      take: (from, n) => from.take(n),
      open(a) {
        this.all.push(a);
      },
      charge(n) {
        this.all[0].take(n);
      },
    });
    expect(() => bank.take(account(1), 2)).toThrow('solvent');
    const kept = account(1);
    bank.open(kept);
    bank.charge(5);
    await Promise.resolve();
    expect([heard.length, kept.balance]).toEqual([2, -4]);
  });

  test('watching keeps nothing alive, even through a leaked child', async () => {
    let child;
    const reference = (() => {
      const target = {
        part: { n: 1 },
        get() {
          return this.part;
        },
      };
      const watched = watch(target, { invariants: { ok: () => !!target } });
      // From a closure that holds the object, so that the captured stack does too.
      child = (() => watched.get())();
      child.n = 2;
      return new WeakRef(target);
    })();
    await collectGarbage(reference);
    expect(reference.deref()).toBeUndefined();
    expect(++child.n).toBe(3);
  });
});

test('misuse gets a clear error', () => {
  expect(() => watch(5)).toThrow('Only an object');
  expect(() => watch({}, { invariant: {} })).toThrow('unknown option "invariant"');
  expect(() => watch({}, { invariants: () => true })).toThrow('record of named functions');
});

test("the object's own callbacks may pass through a broken state, though outsiders have read it", async () => {
  const slot = { from: new Date(1), to: new Date(2), marks: track([{ n: 0 }, { n: 0 }]) };
  const watched = watch(slot, {
    invariants: { sound: ({ from, to, marks }) => from < to && marks[0].n === marks[1].n },
  });
  expect([+watched.from, watched.marks[0].n]).toEqual([1, 0]);
  await Promise.resolve();
  slot.from.setTime(5);
  slot.to.setTime(6);
  for (const mark of slot.marks) mark.n++;
  await Promise.resolve();
  expect(heard).toEqual([]);
  expect(() => watched.marks[0].n++).toThrow('sound');
});

test('a promise that a method returns again does not go on rejecting once the rule holds', async () => {
  const [state, ready] = [{ n: 1 }, Promise.resolve('ready')];
  const task = watch({ ready: () => ready }, { invariants: { positive: () => state.n > 0 } });
  state.n = -1;
  await expect(task.ready()).rejects.toThrow('positive');
  state.n = 1;
  await expect(task.ready()).resolves.toBe('ready');
});

test('two objects that return the same promise each wait for it', async () => {
  const gate = new Promise((resolve) => setTimeout(resolve));
  const worker = (recovers) =>
    watch(
      {
        busy: false,
        run() {
          this.busy = true;
          void gate.then(() => (this.busy = !recovers));
          return gate;
        },
      },
      { invariants: { idle: ({ busy }) => !busy } },
    );
  const outcomes = await Promise.allSettled([worker(true).run(), worker(true).run(), worker(false).run()]);
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
});
