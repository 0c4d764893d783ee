// Small structures with one planted bug each. `create(true)` has the bug and `create(false)` is correct.
// `shortest` is the fewest calls that show the bug.
import { assert, contract, is, watch } from 'holdfast';

const key = is.stringBetween(1, 8);
const amount = is.allOf(is.integer, is.numberBetween(1, 100));

export const plantedBugs = {
  'LRU cache': {
    bug: 'a hit adds the key to the order a second time',
    shortest: 2,
    calls: { get: [key], put: [key, is.integer] },
    create: (bug) => ({
      values: new Map(),
      order: [],
      touch(name, forget = true) {
        if (forget) this.order = this.order.filter((other) => other !== name);
        this.order.push(name);
      },
      get(name) {
        if (this.values.has(name)) this.touch(name, !bug);
        return this.values.get(name);
      },
      put(name, value) {
        this.values.set(name, value);
        this.touch(name);
        if (this.values.size > 2) this.values.delete(this.order.shift());
      },
      diagnostics() {
        assert(this.order.length === this.values.size, 'The order lists each key once.');
      },
    }),
  },

  heap: {
    bug: 'sifting down never looks at the right child',
    shortest: 5,
    calls: { push: [is.integer], pop: [] },
    create: (bug) => ({
      items: [],
      swap(a, b) {
        [this.items[a], this.items[b]] = [this.items[b], this.items[a]];
      },
      push(item) {
        for (let at = this.items.push(item) - 1; at && this.items[(at - 1) >> 1] > item; at = (at - 1) >> 1)
          this.swap(at, (at - 1) >> 1);
      },
      pop() {
        const { items } = this;
        assert(items.length > 0, 'The heap is empty.');
        this.swap(0, items.length - 1);
        items.pop();
        for (let at = 0, child = 1; child < items.length; at = child, child = 2 * at + 1) {
          if (!bug && items[child + 1] < items[child]) child++;
          if (items[at] <= items[child]) break;
          this.swap(at, child);
        }
      },
      diagnostics() {
        return this.items.every((item, at) => !at || this.items[(at - 1) >> 1] <= item);
      },
    }),
  },

  'doubly linked list': {
    bug: "removing from the middle leaves the next node's back link",
    shortest: 4,
    calls: { append: [is.integer], remove: [is.integer] },
    create: (bug) => ({
      head: null,
      tail: null,
      append(value) {
        const node = { value, previous: this.tail, next: null };
        if (this.tail) this.tail.next = node;
        else this.head = node;
        this.tail = node;
      },
      remove(value) {
        let node = this.head;
        while (node && node.value !== value) node = node.next;
        assert(node, 'The value is in the list.');
        if (node.previous) node.previous.next = node.next;
        else this.head = node.next;
        if (!node.next) this.tail = node.previous;
        else if (!bug || !node.previous) node.next.previous = node.previous;
      },
      diagnostics() {
        for (let node = this.head; node; node = node.next)
          assert((node.next?.previous ?? this.tail) === node, 'Links agree.');
      },
    }),
  },

  ledger: {
    bug: 'a transfer to the same account makes money',
    shortest: 2,
    create(bug) {
      const balances = new Map();
      let total = 0;
      const of = (name) => balances.get(name) ?? 0;
      const ledger = {
        deposit: contract({ args: [key, amount] }, async (name, sum) => {
          total += sum;
          await null;
          balances.set(name, of(name) + sum);
        }),
        transfer: contract(
          { args: [key, key, amount], requires: (from, _, sum) => of(from) >= sum },
          (from, to, sum) => {
            const before = of(to);
            balances.set(from, of(from) - sum);
            balances.set(to, (bug ? before : of(to)) + sum);
          },
        ),
      };
      return watch(ledger, {
        invariants: { addsUp: () => [...balances.values()].reduce((a, b) => a + b, 0) === total },
      });
    },
  },

  'interval set': {
    bug: 'a new interval merges only with the first that it overlaps',
    shortest: 3,
    calls: { add: [is.integer, is.integer] },
    create: (bug) => ({
      spans: [],
      add(from, to) {
        assert(from <= to, 'The interval runs forward.');
        const met = this.spans
          .filter(([start, end]) => start <= to && from <= end)
          .slice(0, bug ? 1 : Infinity);
        const ends = [from, to, ...met.flat()];
        this.spans = [
          ...this.spans.filter((span) => !met.includes(span)),
          [Math.min(...ends), Math.max(...ends)],
        ].sort((a, b) => a[0] - b[0]);
      },
      diagnostics() {
        return this.spans.every(([start], at) => !at || this.spans[at - 1][1] < start);
      },
    }),
  },

  'ring buffer': {
    bug: 'the read position does not wrap',
    shortest: 8,
    create(bug) {
      const [slots, model] = [[], []];
      let [read, size] = [0, 0];
      return watch({
        write: contract({ args: [is.integer], requires: () => size < 3 }, (item) => {
          slots[(read + size++) % 3] = item;
          model.push(item);
        }),
        read: contract(
          { requires: () => size > 0, old: () => model.shift(), ensures: (item, oldest) => item === oldest },
          () => {
            const item = slots[read];
            read = bug ? read + 1 : (read + 1) % 3;
            size--;
            return item;
          },
        ),
      });
    },
  },

  'two-way map': {
    bug: 'giving a key a new value keeps the old reverse entry',
    shortest: 2,
    calls: { set: [key, is.validDate], delete: [key] },
    create: (bug) => ({
      times: new Map(),
      names: new Map(),
      set(name, date) {
        assert(!this.names.has(+date), 'The time is free.');
        if (!bug) this.delete(name);
        this.times.set(name, +date);
        this.names.set(+date, name);
      },
      delete(name) {
        this.names.delete(this.times.get(name));
        this.times.delete(name);
      },
      diagnostics() {
        return this.times.size === this.names.size;
      },
    }),
  },

  'site tree': {
    bug: 'a site with children can be removed',
    shortest: 3,
    create(bug) {
      const parents = new Map();
      const site = is.objectWithProps({ id: is.integer, parentId: is.maybe(is.integer) });
      const canAdd = ({ id, parentId }) => !parents.has(id) && (parentId == null || parents.has(parentId));
      const canRemove = (id) => parents.has(id) && (bug || ![...parents.values()].includes(id));
      return watch(
        {
          addSite: contract(
            { args: [site], requires: canAdd },
            ({ id, parentId }) => void parents.set(id, parentId),
          ),
          removeSite: contract({ args: [is.integer], requires: canRemove }, (id) => void parents.delete(id)),
        },
        {
          invariants: {
            parentsExist: () => [...parents.values()].every((id) => id == null || parents.has(id)),
          },
        },
      );
    },
  },

  gauge: {
    bug: 'the highest allowed reading falls outside the last bucket',
    shortest: 1,
    calls: { record: [is.numberBetween(0, 5000)] },
    create: (bug) => ({
      buckets: [0, 0, 0, 0, 0],
      record(reading) {
        this.buckets[Math.min(Math.floor(reading / 1000), bug ? Infinity : 4)]++;
      },
      diagnostics() {
        return this.buckets.length === 5;
      },
    }),
  },
};
